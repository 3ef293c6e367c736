#pragma once

#include "core/table/table.h"

#include <string_view>

namespace dl::table {

/// Versions 5 to 7 share the level 5 format, and version 7.3 is HDF5.
enum class MatVersion { Level4, Level5, Hdf5 };

inline constexpr std::size_t kMatHeaderBytes = 128;

/// Empty unless the bytes start like a MATLAB file. Its header is enough.
std::optional<MatVersion> matVersionOf(std::string_view head);

/// Reads a file of level 4 or 5. Throws InputError.
Table readMat(std::string_view bytes, MatVersion version, const Progress& progress);

/// Throws InputError. Calls from several threads take turns.
Table readHdf5Mat(const std::filesystem::path& path, const Progress& progress);

} // namespace dl::table
