// The parts of a JSON tree that hold rows.
#pragma once

#include "core/import/table/grid/keyed_rows.h"
#include "core/import/table/json/json_tree.h"

namespace dl::table {

/// Signals that share their rows.
struct JsonBlock {
    std::string path; ///< The keys that lead to all of them, joined by points.
    KeyedRows rows;
};

struct JsonContents {
    std::deque<JsonBlock> blocks;
    std::optional<double> sampleTime; ///< As a key such as `dt` states it.
};

/// Arrays of records, arrays of rows, and arrays of equal length under any keys. Runs of the same form in an
/// array are joined with a break. The blocks refer to the tree's text.
JsonContents contentsOf(const JsonTree& tree, const Progress& progress);

} // namespace dl::table
