// The chosen columns as rows that each hold all signals.
#pragma once

#include "core/import/roles/column_roles.h"
#include "core/import/segment.h"

namespace dl::importing {

/// Rows that may still have gaps, and whose time is in the unit of its column.
struct LoggedRows {
    Segment record;
    std::vector<std::size_t> dataRows; ///< For each row, the latest of the file up to it, from 1.
    std::vector<std::size_t> breaks;
};

/// The table's own rows, unless signals take turns or are logged on change. These are held, with a note, onto
/// the times of the first state where it keeps a steady pace, and else onto an even clock. An input that
/// changes between two rows is averaged over that step, so that the moment of the change still counts.
LoggedRows evenRows(const Table& table, const ChosenColumns& columns, std::vector<std::string>& notes);

} // namespace dl::importing
