// The columns of a record besides its input and its states: an opposing actuator, and measured disturbances.
#pragma once

#include "core/import/rows/even_rows.h"

namespace dl::importing {

/// The input less the size of the opposing one, if there is such. Throws InputError.
std::optional<Column> signedInputOf(const ChosenColumns& columns, std::vector<std::string>& notes);

/// Gives each row the latest value of each disturbance. A missing or wild one never costs the row.
void addDisturbances(LoggedRows& rows, const ChosenColumns& columns, std::vector<std::string>& notes);

} // namespace dl::importing
