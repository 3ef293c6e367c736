// Which columns of a table serve as input, states and time.
#pragma once

#include "core/data/import.h"

namespace dl::importing {

struct ChosenColumns {
    const Column* input = nullptr;
    std::vector<const Column*> states;
    const Column* time = nullptr; ///< Null when there is none, or it is to be ignored.
};

/// Fills in the input and the states where `given` leaves them empty, as far as columns are left for them.
ColumnRoles completedRoles(const Table& table, ColumnRoles given);

/// Throws InputError unless each role names columns of numbers, of equal length and with no second role.
ChosenColumns chooseColumns(const Table& table, const ColumnRoles& roles);

} // namespace dl::importing
