#pragma once

#include "core/table/table.h"

namespace dl::table {

/// Reads one sheet of an .xlsx workbook. Throws InputError.
Table readXlsx(const std::filesystem::path& path, const ReadOptions& options, Progress& progress);

} // namespace dl::table
