// Columns that name a state in words, such as `heating`, `idle` and `cooling`, as levels of an input.
#pragma once

#include "core/import/table/table.h"

namespace dl::table {

/// Requires that each column of words holds the places of its words. A word for rest becomes 0, heating 1 and
/// cooling −1. Other words are ranked by how a signal of the table moves under them.
void numberStateWords(Table& table);

/// Which value each word of such a column got.
std::string noteOnWords(const Column& column);

} // namespace dl::table
