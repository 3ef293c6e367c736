// Text with one whole signal on each line: `flow {2.9 2.9 3.1 …}`, `flow = [2.9, …]` or `flow,ml/s,2.9,…`.
#pragma once

#include "core/import/table/grid/keyed_rows.h"

namespace dl::table {

/// A column for each such line; other lines are skipped. Empty unless there are at least two, and far fewer
/// than each has values.
std::optional<KeyedRows> seriesRowsOf(std::string_view text, std::size_t linesBefore,
                                      const Progress& progress);

} // namespace dl::table
