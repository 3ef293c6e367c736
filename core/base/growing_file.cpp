#include "core/base/growing_file.h"

#include "core/base/error.h"
#include "core/base/files.h"

namespace dl {

GrowingFile::GrowingFile(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code ignored;
    isNew_ = !std::filesystem::exists(std::filesystem::symlink_status(path_, ignored));
    try {
        file_ = platform::WritableFile::openToAppend(path_);
    } catch (const std::system_error& fault) {
        fail(fault.code());
    }
    plain_ = !platform::namesOpenFile(writeTarget(path_)) && std::filesystem::is_regular_file(path_, ignored);
}

GrowingFile::~GrowingFile() {
    // A pipe has no disk to flush to, and no one is left to tell.
    std::error_code ignored = file_->flushToDisk();
    if (isNew_ && empty_) {
        std::filesystem::remove(path_, ignored);
    }
}

void GrowingFile::append(std::string_view text) {
    if (const std::error_code fault = empty_ && plain_ ? file_->truncate() : std::error_code()) {
        fail(fault);
    }
    empty_ = false;
    if (const std::error_code fault = file_->write(text)) {
        fail(fault);
    }
}

void GrowingFile::fail(std::error_code cause) const {
    throw InputError("Cannot write " + path_.string() + ": " + cause.message() + ".");
}

} // namespace dl
