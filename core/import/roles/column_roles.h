// Which columns of a table serve as input, states and time.
#pragma once

#include "core/import/import.h"

namespace dl::importing {

struct ChosenColumns {
    const Column* input = nullptr;
    std::vector<const Column*> states;
    const Column* time = nullptr; ///< Null when there is none, or it is to be ignored.
    std::vector<const Column*> disturbances;
    const Column* opposingInput = nullptr;
};

/// The column of that name or number, or all columns of the matrix of that name. None if there is neither.
std::vector<std::size_t> columnsMeantBy(const Table& table, const std::string& name);

/// Throws InputError unless each role names columns of numbers, that can share their rows and with no second
/// role.
ChosenColumns chooseColumns(const Table& table, const ColumnRoles& roles);

} // namespace dl::importing
