#pragma once

#include "core/import/table/table.h"

namespace dl::table {

/// Reads the contents of a text file. Throws InputError.
Table readText(std::string bytes, const ReadOptions& options, Progress& progress);

} // namespace dl::table
