// Whole-file reading and atomic writing. Both throw InputError with the path and the cause.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

namespace dl {

/// The size of a regular file that is no larger than `maxBytes`.
std::size_t checkedFileSize(const std::filesystem::path& path, std::size_t maxBytes);

std::string readFile(const std::filesystem::path& path, std::size_t maxBytes);

/// The file that writing to `path` makes or changes: links are followed, even to a file that is yet to be.
std::filesystem::path writeTarget(const std::filesystem::path& path);

/// Writes beside `path`, flushes to disk and renames, so that a fault or a kill leaves the old file whole.
/// Pipes, devices and open files such as /dev/stdout are written to as they are.
void writeFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

/// With those above it, unless it is there.
void makeFolder(const std::filesystem::path& folder);

/// The same file without `.` and `..`. As for the system, `..` after a link starts from where the link leads.
std::filesystem::path withoutDots(const std::filesystem::path& path);

} // namespace dl
