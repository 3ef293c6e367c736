// The signals in MATLAB's classes for measured data.
#pragma once

#include "core/import/table/arrays/record.h"

namespace dl::table {

/// Of a `duration` or `datetime`, in seconds. Empty for anything else.
std::optional<Column> clockOf(const Variable& object, const std::string& name);

/// Of a `timeseries`, `iddata`, `table` or `timetable`: one record, or one for each experiment.
/// None for any other class.
std::vector<Record> recordsOfObject(const Variable& object, const std::string& path);

} // namespace dl::table
