// From rows of fields to named columns of numbers.
#pragma once

#include "core/import/table/grid/layout.h"

namespace dl::table {

/// Empty if the rows hold no values. `format` gets a clause, comma first, for each thing detected.
std::optional<Table> readGrid(RowSource& source, const ReadOptions& options, const GridStyle& style,
                              Progress& progress);

/// For rows whose layout is known.
std::optional<Table> readGrid(RowSource& source, const Layout& layout, const ReadOptions& options,
                              const GridStyle& style, Progress& progress);

} // namespace dl::table
