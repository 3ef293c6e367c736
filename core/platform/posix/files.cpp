#include "core/platform/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <utility>

namespace dl::platform {
namespace {

void requireOfFileCall(bool succeeded) {
    if (!succeeded) {
        throw std::system_error(errno, std::generic_category());
    }
}

} // namespace

WritableFile::WritableFile(int descriptor) : descriptor_(descriptor) {
    requireOfFileCall(descriptor >= 0);
}

WritableFile::WritableFile(WritableFile&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)) {}

WritableFile& WritableFile::operator=(WritableFile&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
}

WritableFile::~WritableFile() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
    }
}

std::optional<WritableFile> WritableFile::createNew(const std::filesystem::path& path, Readers readers) {
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                  readers == Readers::Owner ? 0600 : 0666);
    if (descriptor < 0 && errno == EEXIST) {
        return std::nullopt;
    }
    return WritableFile(descriptor);
}

WritableFile WritableFile::openInPlace(const std::filesystem::path& path) {
    const std::string name = path.filename();
    int own = -1;
    std::from_chars(name.data(), name.data() + name.size(), own);
    // A copy of our own descriptor shares its position, so what is printed later follows what is written now.
    if (std::error_code error; own >= 0 &&
                               path.parent_path() == std::filesystem::canonical("/proc/self/fd", error) &&
                               std::filesystem::is_symlink(path, error)) {
        return WritableFile(::fcntl(own, F_DUPFD_CLOEXEC, 0));
    }
    return WritableFile(::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
}

WritableFile WritableFile::openToAppend(const std::filesystem::path& path) {
    return WritableFile(
        ::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666));
}

std::error_code WritableFile::write(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) {
            return {errno, std::generic_category()};
        }
        bytes.remove_prefix(std::max<ssize_t>(written, 0));
    }
    return {};
}

void WritableFile::takeRightsOf(const std::filesystem::path& original) const {
    struct stat rights {};
    if (::stat(original.c_str(), &rights) != 0) {
        return;
    }
    // Where the group cannot be kept, its rights must not pass to another.
    const bool sameGroup = ::fchown(descriptor_, rights.st_uid, rights.st_gid) == 0 ||
                           ::fchown(descriptor_, static_cast<uid_t>(-1), rights.st_gid) == 0;
    ::fchmod(descriptor_, rights.st_mode & (sameGroup ? 0777U : 0707U));
}

std::error_code WritableFile::truncate() const {
    return {::ftruncate(descriptor_, 0) == 0 ? 0 : errno, std::generic_category()};
}

std::error_code WritableFile::flushToDisk() const {
    return {::fsync(descriptor_) == 0 ? 0 : errno, std::generic_category()};
}

bool namesOpenFile(const std::filesystem::path& target) {
    return target.native().starts_with("/proc/") && target.parent_path().filename() == "fd";
}

TemporaryFolder::TemporaryFolder() {
    std::string name =
        std::filesystem::absolute(std::filesystem::temp_directory_path()) / "directloop-XXXXXX";
    requireOfFileCall(::mkdtemp(name.data()) != nullptr);
    path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

void requireRightToWrite(const std::filesystem::path& path) {
    requireOfFileCall(::access(path.c_str(), W_OK) == 0);
}

void flushFolder(const std::filesystem::path& folder) {
    if (const int descriptor = ::open(folder.c_str(), O_RDONLY | O_CLOEXEC); descriptor >= 0) {
        ::fsync(descriptor);
        ::close(descriptor);
    }
}

} // namespace dl::platform
