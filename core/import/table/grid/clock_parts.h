#pragma once

#include "core/import/table/table.h"

namespace dl::table {

/// Where a date, a clock time and milliseconds, or hours, minutes and seconds, stand in columns of their own,
/// the column of the clock time or of the largest unit gets the whole time.
void joinClockParts(Table& table);

} // namespace dl::table
