// From the readings of a clock to seconds, as the file tells or as the user corrects it.
#pragma once

#include "core/import/import.h"
#include "core/import/table/time_axis.h"

namespace dl::importing {

/// The clock in the unit of the options. Empty if they give none, or if it cannot have one, which is noted.
std::optional<Column> withGivenUnit(const Column* time, const ImportOptions& options,
                                    std::vector<std::string>& notes);

/// Converts readings of that clock to seconds, and measures their steps. Notes a unit that is in doubt.
table::TimeSteps scaleTime(std::span<double> readings, const Column& time, const Table& table,
                           const ImportOptions& options, std::vector<std::string>& notes);

/// Whether that is the note on a unit in doubt.
bool doubtsTimeUnit(const std::string& note);

} // namespace dl::importing
