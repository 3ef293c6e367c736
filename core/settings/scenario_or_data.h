// Both scenarios and data come as JSON.
#pragma once

#include <filesystem>

namespace dl {

/// Whether the start of a JSON file shows signals, and no settings. A faulty scenario, and a file that cannot
/// be read, do not.
bool holdsJsonData(const std::filesystem::path& file);

} // namespace dl
