#include "core/base/files.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cmath>
#include <fstream>

namespace dl {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failOnFile(const std::string& verb, const fs::path& path, const std::string& cause) {
    throw InputError("Cannot " + verb + " " + path.string() + ": " + cause + ".");
}

std::string lastSystemError() {
    return std::generic_category().message(errno);
}

/// Owns a file descriptor. Unlike std::ofstream it lets the caller decide how the file is opened.
class OutputFile : private std::streambuf {
public:
    OutputFile(int descriptor, const fs::path& shownAs) : descriptor_(descriptor), shownAs_(shownAs) {
        require(descriptor >= 0);
        setp(buffer_.data(), buffer_.data() + buffer_.size());
    }
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile() override { ::close(descriptor_); }

    void fill(const std::function<void(std::ostream&)>& write) {
        std::ostream out(this);
        out.imbue(std::locale::classic());
        write(out);
        if (!out.flush()) {
            failOnFile("write", shownAs_, std::generic_category().message(error_));
        }
    }

    /// Where the group cannot be kept, its rights must not pass to another.
    void takeRightsOf(const struct stat& original) const {
        const bool sameGroup = ::fchown(descriptor_, original.st_uid, original.st_gid) == 0 ||
                               ::fchown(descriptor_, static_cast<uid_t>(-1), original.st_gid) == 0;
        ::fchmod(descriptor_, original.st_mode & (sameGroup ? 0777U : 0707U));
    }

    void flushToDisk() const { require(::fsync(descriptor_) == 0); }

private:
    void require(bool succeeded) const {
        if (!succeeded) {
            failOnFile("write", shownAs_, lastSystemError());
        }
    }

    int sync() override {
        for (const char* next = pbase(); next < pptr();) {
            const ssize_t written = ::write(descriptor_, next, pptr() - next);
            if (written < 0 && errno != EINTR) {
                error_ = errno;
                return -1;
            }
            next += std::max<ssize_t>(written, 0);
        }
        setp(pbase(), epptr());
        return 0;
    }

    int_type overflow(int_type letter) override {
        if (sync() != 0) {
            return traits_type::eof();
        }
        return letter == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(letter));
    }

    int descriptor_;
    const fs::path& shownAs_;
    int error_ = EIO;
    std::array<char, 16384> buffer_{};
};

/// /dev/stdout and /dev/fd/3 lead to /proc/PID/fd/N, which stands for a file that is open already.
bool namesOpenFile(const fs::path& target) {
    return target.native().starts_with("/proc/") && target.parent_path().filename() == "fd";
}

/// A copy of our own descriptor shares its position, so what is printed later follows what is written now.
int openInPlace(const fs::path& target) {
    std::error_code error;
    const std::optional<double> number = parseNumber(target.filename().native());
    if (number && target.parent_path() == fs::canonical("/proc/self/fd", error) &&
        fs::is_symlink(target, error)) {
        return ::fcntl(static_cast<int>(*number), F_DUPFD_CLOEXEC, 0);
    }
    return ::open(target.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
}

void flushFolder(const fs::path& folder) {
    if (const int descriptor = ::open(folder.c_str(), O_RDONLY | O_CLOEXEC); descriptor >= 0) {
        ::fsync(descriptor);
        ::close(descriptor);
    }
}

} // namespace

std::size_t checkedFileSize(const fs::path& path, std::size_t maxBytes) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (!fs::exists(status)) {
        failOnFile("read", path,
                   status.type() == fs::file_type::not_found ? "the file does not exist" : error.message());
    }
    if (!fs::is_regular_file(status)) {
        failOnFile("read", path, fs::is_directory(status) ? "it is a folder" : "it is not a regular file");
    }
    const std::uintmax_t size = fs::file_size(path, error);
    if (error) {
        failOnFile("read", path, error.message());
    }
    if (size > maxBytes) {
        const auto mebibytes = [](std::uintmax_t bytes) {
            return roundedText(std::ldexp(bytes, -20), 4) + " MiB";
        };
        failOnFile("read", path, "it holds " + mebibytes(size) + " and the limit is " + mebibytes(maxBytes));
    }
    return size;
}

std::string readFile(const fs::path& path, std::size_t maxBytes) {
    std::string bytes(checkedFileSize(path, maxBytes), '\0');
    std::ifstream in(path, std::ios::binary);
    if (!in.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
        failOnFile("read", path, lastSystemError());
    }
    return bytes;
}

fs::path writeTarget(const fs::path& path) {
    constexpr int kMostLinks = 40;
    std::error_code error;
    fs::path target = fs::absolute(path, error);
    for (int links = 0; links < kMostLinks; ++links) {
        const fs::path folder = fs::canonical(target.parent_path(), error);
        if (error) {
            failOnFile("write", path, error.message());
        }
        target = folder / target.filename();
        if (namesOpenFile(target) || !fs::is_symlink(target, error)) {
            return target;
        }
        target = folder / fs::read_symlink(target, error);
    }
    failOnFile("write", path, std::generic_category().message(ELOOP));
}

void writeFile(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    const fs::path target = writeTarget(path);
    struct stat original {};
    const bool exists = ::stat(target.c_str(), &original) == 0;
    if (namesOpenFile(target) || (exists && !S_ISREG(original.st_mode))) {
        // A pipe, a device or a redirection cannot be replaced, and must not be.
        OutputFile(openInPlace(target), path).fill(write);
        return;
    }
    if (exists && ::access(target.c_str(), W_OK) != 0) {
        failOnFile("write", path, lastSystemError());
    }
    static std::atomic<int> writes = 0;
    fs::path draft;
    int descriptor = -1;
    do {
        draft = target.parent_path() /
                (".directloop-" + std::to_string(::getpid()) + "-" + std::to_string(++writes));
        // The file to be replaced may be private, so its draft is too until it is whole.
        descriptor = ::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, exists ? 0600 : 0666);
    } while (descriptor < 0 && errno == EEXIST);
    OutputFile file(descriptor, path);
    try {
        file.fill(write);
        if (exists) {
            file.takeRightsOf(original);
        }
        file.flushToDisk();
        if (::rename(draft.c_str(), target.c_str()) != 0) {
            failOnFile("write", path, lastSystemError());
        }
    } catch (...) {
        ::unlink(draft.c_str());
        throw;
    }
    flushFolder(target.parent_path());
}

fs::path withoutDots(const fs::path& path) {
    fs::path plain;
    for (const fs::path& part : path) {
        if (std::error_code error; part == ".." && fs::is_symlink(plain, error)) {
            const fs::path real = fs::canonical(plain, error);
            plain = error ? plain : real;
        }
        plain = part == "." ? plain : (plain / part).lexically_normal();
        plain = plain.has_filename() ? plain : plain.parent_path();
    }
    return plain;
}

} // namespace dl
