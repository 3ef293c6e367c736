#include "core/base/files.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/platform/files.h"
#include "core/platform/process.h"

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

/// Lets a stream write to an open file.
class FileBuffer : private std::streambuf {
public:
    explicit FileBuffer(const platform::WritableFile& file) : file_(file) {
        setp(buffer_.data(), buffer_.data() + buffer_.size());
    }

    void fill(const std::function<void(std::ostream&)>& write) {
        std::ostream out(this);
        out.imbue(std::locale::classic());
        write(out);
        if (!out.flush()) {
            throw std::system_error(error_ ? error_ : std::make_error_code(std::errc::io_error));
        }
    }

private:
    int sync() override {
        if (error_ = file_.write({pbase(), pptr()}); error_) {
            return -1;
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

    const platform::WritableFile& file_;
    std::error_code error_;
    std::array<char, 16384> buffer_{};
};

void replaceFile(const fs::path& target, bool exists, const std::function<void(std::ostream&)>& write) {
    using platform::WritableFile;
    if (exists) {
        platform::requireRightToWrite(target);
    }
    static std::atomic<int> writes = 0;
    fs::path draft;
    std::optional<WritableFile> file;
    while (!file) {
        draft = target.parent_path() /
                (".directloop-" + std::to_string(platform::processId()) + "-" + std::to_string(++writes));
        // The file to be replaced may be private, so its draft is too until it is whole.
        file = WritableFile::createNew(draft,
                                       exists ? WritableFile::Readers::Owner : WritableFile::Readers::Usual);
    }
    try {
        FileBuffer(*file).fill(write);
        if (exists) {
            file->takeRightsOf(target);
        }
        if (const std::error_code fault = file->flushToDisk()) {
            throw std::system_error(fault);
        }
        file.reset();
        fs::rename(draft, target);
    } catch (...) {
        file.reset();
        std::error_code ignored;
        fs::remove(draft, ignored);
        throw;
    }
    platform::flushFolder(target.parent_path());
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
        if (platform::namesOpenFile(target) || !fs::is_symlink(target, error)) {
            return target;
        }
        target = folder / fs::read_symlink(target, error);
    }
    failOnFile("write", path, std::make_error_code(std::errc::too_many_symbolic_link_levels).message());
}

void writeFile(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    const fs::path target = writeTarget(path);
    std::error_code absent;
    const fs::file_status status = fs::status(target, absent);
    try {
        if (platform::namesOpenFile(target) || (fs::exists(status) && !fs::is_regular_file(status))) {
            // A pipe, a device or a redirection cannot be replaced, and must not be.
            const platform::WritableFile file = platform::WritableFile::openInPlace(target);
            FileBuffer(file).fill(write);
        } else {
            replaceFile(target, fs::exists(status), write);
        }
    } catch (const std::system_error& fault) {
        failOnFile("write", path, fault.code().message());
    }
}

void makeFolder(const fs::path& folder) {
    if (std::error_code fault; !fs::create_directories(folder, fault) && fault) {
        throw InputError("Cannot make the folder " + folder.string() + ": " + fault.message() + ".");
    }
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
