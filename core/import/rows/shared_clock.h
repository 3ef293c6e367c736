// Signals with clocks of their own, in one file or in several, on common rows.
#pragma once

#include "core/import/roles/column_roles.h"

namespace dl::importing {

/// Whether both bring their own times, or else have equally many rows.
bool canShareRows(const Column& first, const Column& second);

/// The signal's values in the rows of `leader`: held onto its times where their clocks differ.
std::vector<double> onRowsOf(const Column& leader, const Column& signal, const Table& table);

/// The chosen columns alone, on the times of the first state and in rising order of time; `chosen` then
/// points into the result. Empty if they are that already.
std::optional<Table> onOneRisingClock(const Table& table, ChosenColumns& chosen);

} // namespace dl::importing
