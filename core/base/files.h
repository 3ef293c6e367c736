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

/// Writes beside `path`, flushes to disk and renames, so that a fault or a kill leaves the old file whole.
void writeFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

} // namespace dl
