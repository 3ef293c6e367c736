// Tells the formats apart by content.
#pragma once

#include "core/import/table/table.h"

namespace dl::table {

/// Reads the contents of a file of any format but MATLAB v7.3, which HDF5 opens by name. Throws InputError.
Table readContents(std::string bytes, const ReadOptions& options, Progress& progress);

} // namespace dl::table
