#pragma once

#include "core/base/progress.h"
#include "core/plant/profile.h"

#include <filesystem>

namespace dl {

/// From any data file: its time column or else its first, and the first other column of numbers. The times
/// are moved to start at 0. Throws InputError.
Profile readProfile(const std::filesystem::path& file, Progress& progress);

} // namespace dl
