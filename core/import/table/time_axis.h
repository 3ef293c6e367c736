// Which column is time, and how long a step is.
#pragma once

#include "core/import/table/table.h"

#include <span>
#include <string_view>

namespace dl::table {

/// Sheds the noise that subtracting decimal times leaves.
double withSignificantDigits(double value, int digits);

/// The sample time in seconds that a setting such as `Ts = 4` or `fs = 500` states. Empty for other names.
std::optional<double> sampleTimeFrom(std::string_view name, double value, std::string_view unit);

/// `40 s`, `13 min`, `2.5 h` or `9 days`.
std::string durationText(double seconds);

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

/// Whether nearly every step goes back, as in a log with the newest row first.
bool falls(std::span<const double> times);

/// Reverses the rows that go by the column `time`, and adds a warning that says so.
void reverseRows(Table& table, std::size_t time);

/// The times of a table with a row for each tag may come in any order.
enum class TimeOrder { Steady, Any };

/// A clock or a named column before one that only looks like time, and the finest of equals.
std::optional<std::size_t> likeliestTime(const Table& table, TimeOrder order);

/// Sets the table's time column and sample time, and puts the rows in rising order of time.
void findTimeAxis(Table& table);

} // namespace dl::table
