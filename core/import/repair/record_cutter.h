// Where a record goes on, where a few rows are filled in, and where it is cut.
#pragma once

#include "core/import/repair/cutting.h"
#include "core/import/rows/even_rows.h"
#include "core/import/table/time_axis.h"

namespace dl::importing {

/// What the steps of the clock mean.
struct Pace {
    double longestStep = INFINITY; ///< That continues the record as it is.
    double tick = 0;               ///< Where the time of a longer step tells how many rows were lost.
};

Pace paceOf(std::span<const double> times, const table::TimeSteps& steps, const ImportOptions& options);

/// Gives the experiment its segments, and notes on what was bridged, dropped and cut.
void cutAtBreaks(const LoggedRows& rows, Pace pace, Experiment& experiment);

} // namespace dl::importing
