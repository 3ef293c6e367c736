// Columns whose empty cells are no loss: the value has not changed, or it was another signal's turn.
#pragma once

#include "core/import/table/table.h"

#include <span>

namespace dl::importing {

enum class Logging {
    EveryRow, ///< An empty cell is a gap.
    Periodic, ///< At a steady pace of its own.
    OnChange  ///< Or at any other uneven times.
};

/// `times` may be empty, and rows then stand for time.
Logging loggingOf(std::span<const double> values, std::span<const double> times);

/// Whether no value, or hardly any, repeats the one before it.
bool neverRepeats(std::span<const double> values);

/// The steps in time, or in rows, from each value to the next.
std::vector<double> intervalsOf(std::span<const double> values, std::span<const double> times);

/// Whether most intervals are within a quarter of their median.
bool isSteady(std::span<const double> intervals);

/// The column with each value repeated in the empty cells below it, up to an outage. A periodic signal is
/// not held where it stays away for more than a few of its steps.
std::vector<double> heldDown(const Column& column, std::span<const double> times, Logging logging);

/// The times of the column's rows. Empty if it has none.
std::span<const double> timesOf(const Column& column, const Table& table);

/// The rows that are in force at even steps of time. A long pause is shortened.
std::vector<std::size_t> rowsAtEvenSteps(std::span<const double> times, double step, std::size_t most);

} // namespace dl::importing
