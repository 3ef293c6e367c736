// What writing a file safely needs from the operating system. Faults are thrown as std::system_error.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace dl::platform {

/// Owns a file that is open for writing. Unlike std::ofstream it lets the caller decide how it is opened.
class WritableFile {
public:
    enum class Readers { Owner, Usual };

    /// Empty if the name is taken.
    static std::optional<WritableFile> createNew(const std::filesystem::path& path, Readers readers);
    /// For a pipe, a device or a file that is open already.
    static WritableFile openInPlace(const std::filesystem::path& path);
    /// Makes the file if need be. A write to a full pipe fails, and does not wait.
    static WritableFile openToAppend(const std::filesystem::path& path);

    WritableFile(WritableFile&& other) noexcept;
    WritableFile& operator=(WritableFile&& other) noexcept;
    ~WritableFile();

    [[nodiscard]] std::error_code write(std::string_view bytes) const;
    /// The owner, the group and their rights, as far as this process may pass them on.
    void takeRightsOf(const std::filesystem::path& original) const;
    [[nodiscard]] std::error_code truncate() const;
    [[nodiscard]] std::error_code flushToDisk() const;

private:
    explicit WritableFile(int descriptor);

    int descriptor_;
};

/// Whether a path without links stands for a file that some process has open, as /dev/stdout leads to.
bool namesOpenFile(const std::filesystem::path& target);

/// A new one that only this user can enter. It is removed with all that it holds.
class TemporaryFolder {
public:
    TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;
    ~TemporaryFolder();

    /// Absolute.
    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

void requireRightToWrite(const std::filesystem::path& path);

/// Makes a renaming within the folder outlast a power cut, where the file system can.
void flushFolder(const std::filesystem::path& folder);

} // namespace dl::platform
