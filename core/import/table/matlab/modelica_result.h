// The result files of Dymola and OpenModelica: MATLAB files that keep names, places and values in matrices.
#pragma once

#include "core/import/table/arrays/variable.h"
#include "core/import/table/table.h"

namespace dl::table {

bool isModelicaResult(const Workspace& workspace);

/// The variables that change in time, by their names. Throws InputError.
Table tableOfModelicaResult(const Workspace& workspace);

} // namespace dl::table
