#pragma once

#include "core/import/table/table.h"
#include "core/platform/child_process.h"

#include <string_view>

namespace dl::table {

/// Versions 5 to 7 share the level 5 format, and version 7.3 is HDF5.
enum class MatVersion { Level4, Level5, Hdf5 };

inline constexpr std::size_t kMatHeaderBytes = 128;

/// Empty unless the bytes start like a MATLAB file. Its header is enough.
std::optional<MatVersion> matVersionOf(std::string_view head);

/// Version 7.3 is read in a child process. Throws InputError.
Table readMat(std::string_view bytes, MatVersion version, const Progress& progress);

/// What that process does.
platform::ChildWork hdf5Reading();

} // namespace dl::table
