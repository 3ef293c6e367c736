// Logs that name one signal a line, in quotes: `[10:00:00][D][sensor:094]: 'Bath': Sending state 19.5 °C`.
#pragma once

#include "core/import/table/grid/keyed_rows.h"

namespace dl::table {

/// A column for each name, and the lines' time as `received`. Lines of the same time share a row. Empty
/// unless such lines make up much of the text.
std::optional<KeyedRows> namedRowsOf(std::string_view text, std::size_t linesBefore,
                                     const Progress& progress);

} // namespace dl::table
