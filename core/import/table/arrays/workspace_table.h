// From the variables of a file to columns.
#pragma once

#include "core/import/table/arrays/record.h"

namespace dl::table {

/// Every real vector, every row or column of a matrix and every signal of a known object becomes a column
/// named by its path. A warning names what is left out. Throws InputError if that is all.
Table tableOf(const Workspace& workspace, const std::string& format, const Progress& progress);

/// The same, for signals that are found already. Records with equal times share one column of them.
Table tableOf(std::vector<Record> records, Table start);

} // namespace dl::table
