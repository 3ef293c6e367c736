#pragma once

#include "core/import/table/table.h"
#include "core/import/table/zip_archive.h"

namespace dl::table {

/// Reads one sheet of an .xlsx workbook. Throws InputError.
Table readXlsx(ZipArchive& archive, const ReadOptions& options, Progress& progress);

} // namespace dl::table
