// The `Stats` lines of a 3D printer's log: `Stats 100.0: sysload=0.2 extruder: target=0 temp=22.0 pwm=0.3`.
#pragma once

#include "core/import/table/grid/keyed_rows.h"

namespace dl::table {

/// A row for each such line, wherever it stands among the others. The first column is `time`, and a word
/// with a colon qualifies the labels after it. Empty if the text has next to none of these lines.
std::optional<KeyedRows> statsRowsOf(std::string_view text, std::size_t linesBefore,
                                     const Progress& progress);

} // namespace dl::table
