// Names, units and instrument settings in the rows above the data.
#pragma once

#include "core/import/table/grid/layout.h"

namespace dl::table {

/// The cleaned fields of a row of names or units, without a comment mark or empty fields at the end.
/// Where spaces separate, words are joined so as to give `width` headings if the line allows that.
std::vector<std::string> headingsOf(const Row& row, Separator separator, std::size_t width);

bool looksLikeUnits(std::span<const std::string> headings);

/// The unit in a cell of a units row: `[m/s]` gives `m/s`, and `-` nothing.
std::string bareUnit(std::string_view heading);

/// Whether the row numbers its columns, as in `time,1,2` or `,0,1`.
bool numbersItsColumns(const Row& row);

/// Takes the sample time, and the units if the header has none, from an instrument's preamble.
void readPreamble(std::span<const Row> preamble, Layout& layout);

} // namespace dl::table
