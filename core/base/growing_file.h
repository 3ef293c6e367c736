// A file that gets each line as it comes, so that a crash of the program loses none.
#pragma once

#include "core/platform/files.h"

namespace dl {

class GrowingFile {
public:
    /// Throws InputError. A file that is there stays as it is until the first text comes.
    explicit GrowingFile(std::filesystem::path path);
    GrowingFile(const GrowingFile&) = delete;
    GrowingFile& operator=(const GrowingFile&) = delete;
    /// Flushes to the disk. A new file that got nothing is removed.
    ~GrowingFile();

    /// Throws InputError, also where a pipe is full: a rig cannot wait for its reader.
    void append(std::string_view text);

    bool isEmpty() const { return empty_; }
    /// Whether it is a plain file, and no pipe, device or open stream such as /dev/stdout.
    bool isPlain() const { return plain_; }
    const std::filesystem::path& path() const { return path_; }

private:
    [[noreturn]] void fail(std::error_code cause) const;

    std::filesystem::path path_;
    bool isNew_ = false;
    bool plain_ = false;
    bool empty_ = true;
    std::optional<platform::WritableFile> file_;
};

} // namespace dl
