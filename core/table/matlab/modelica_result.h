// The result files of Dymola and OpenModelica: MATLAB files that keep names, places and values in matrices.
#pragma once

#include "core/table/arrays/variable.h"
#include "core/table/table.h"

namespace dl::table {

bool isModelicaResult(const Workspace& workspace);

/// The variables that change in time, by their names. Throws InputError.
Table tableOfModelicaResult(const Workspace& workspace);

} // namespace dl::table
