#pragma once

#include "core/table/table.h"

#include <string_view>

namespace dl::table {

/// Whether a file that starts with these bytes is a MATLAB file. The first 128 are enough.
bool startsLikeMatFile(std::string_view head);

/// Every real vector, and every row or column of a matrix, becomes a column named by its path.
/// Throws InputError. Calls from several threads take turns.
Table readMat(const std::filesystem::path& path, Progress& progress);

} // namespace dl::table
