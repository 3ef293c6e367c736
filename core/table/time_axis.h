// Which column is time, and how long a step is.
#pragma once

#include "core/table/table.h"

#include <span>
#include <string_view>

namespace dl::table {

/// The sample time in seconds that a setting such as `Ts = 4` or `fs = 500` states. Empty for other names.
std::optional<double> sampleTimeFrom(std::string_view name, double value, std::string_view unit);

/// Whether the name is one that time goes by.
bool namesTime(std::string_view name);

/// The seconds in one unit of a time column, if its unit, name or size tells.
std::optional<double> secondsPerUnit(const Column& time);

/// A stated sample time shows whether a column without a unit counts rows, milliseconds or microseconds.
/// Any other mismatch is left to the column: a recorder may state its base rate and store every sixth row.
double unitImpliedBy(std::optional<double> stated, double step);

struct TimeSteps {
    double usual = 0;   ///< From one row to the next.
    double tick = 0;    ///< Between distinct times: more than `usual` under a coarse clock.
    bool even = false;  ///< Nearly all steps are within a tenth of `tick`.
    bool rises = false; ///< Hardly any step goes back.
};

/// Empty if time never advances.
std::optional<TimeSteps> measureSteps(std::span<const double> times);

/// Sets the table's time column and sample time. `clockColumns` were written as clock times or dates.
void findTimeAxis(Table& table, std::span<const std::size_t> clockColumns);

} // namespace dl::table
