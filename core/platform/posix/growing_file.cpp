#include "core/platform/growing_file.h"

#include "core/base/error.h"

#include <fcntl.h>
#include <unistd.h>

namespace dl {

GrowingFile::GrowingFile(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code ignored;
    isNew_ = !std::filesystem::exists(std::filesystem::symlink_status(path_, ignored));
    descriptor_ =
        ::open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0666);
    if (descriptor_ < 0) {
        fail();
    }
    const std::string whole = std::filesystem::absolute(path_, ignored).lexically_normal().string();
    const bool openStream =
        whole.starts_with("/dev/std") || whole.starts_with("/dev/fd/") || whole.starts_with("/proc/");
    plain_ = !openStream && std::filesystem::is_regular_file(path_, ignored);
}

GrowingFile::~GrowingFile() {
    ::fsync(descriptor_);
    ::close(descriptor_);
    if (isNew_ && empty_) {
        ::unlink(path_.c_str());
    }
}

void GrowingFile::append(std::string_view text) {
    if (empty_ && plain_ && ::ftruncate(descriptor_, 0) != 0) {
        fail();
    }
    empty_ = false;
    while (!text.empty()) {
        const ssize_t written = ::write(descriptor_, text.data(), text.size());
        if (written < 0 && errno != EINTR) {
            fail();
        }
        text.remove_prefix(std::max<ssize_t>(written, 0));
    }
}

void GrowingFile::fail() const {
    const std::string cause = std::generic_category().message(errno);
    throw InputError("Cannot write " + path_.string() + ": " + cause + ".");
}

} // namespace dl
