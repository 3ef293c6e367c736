#include "core/base/files.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <fcntl.h>
#include <unistd.h>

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

void streamTo(const fs::path& file, const fs::path& shownAs,
              const std::function<void(std::ostream&)>& write) {
    std::ofstream out(file, std::ios::binary);
    if (out) {
        out.imbue(std::locale::classic());
        write(out);
        out.close();
    }
    if (!out) {
        failOnFile("write", shownAs, lastSystemError());
    }
}

bool flushToDisk(const fs::path& path) {
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return false;
    }
    const bool flushed = ::fsync(descriptor) == 0;
    ::close(descriptor);
    return flushed;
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

void writeFile(const fs::path& path, const std::function<void(std::ostream&)>& write) {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::exists(status) && !fs::is_regular_file(status)) {
        // A pipe or a device cannot be replaced, and must not be.
        streamTo(path, path, write);
        return;
    }
    if (fs::exists(status) && ::access(path.c_str(), W_OK) != 0) {
        failOnFile("write", path, lastSystemError());
    }
    const fs::path target = fs::exists(status) ? fs::canonical(path) : fs::absolute(path);
    static std::atomic<int> writes = 0;
    const fs::path draft =
        target.parent_path() / (".directloop-" + std::to_string(::getpid()) + "-" + std::to_string(++writes));
    try {
        streamTo(draft, path, write);
        if (fs::exists(status)) {
            fs::permissions(draft, status.permissions(), error);
        }
        if (!flushToDisk(draft) || ::rename(draft.c_str(), target.c_str()) != 0) {
            failOnFile("write", path, lastSystemError());
        }
    } catch (...) {
        fs::remove(draft, error);
        throw;
    }
    flushToDisk(target.parent_path());
}

} // namespace dl
