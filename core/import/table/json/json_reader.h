#pragma once

#include "core/import/table/table.h"

#include <string_view>

namespace dl::table {

/// Empty if the text is neither JSON nor JSON Lines. Throws InputError where it is, but is damaged or holds
/// no signals.
std::optional<Table> readJson(std::string_view text, const ReadOptions& options, Progress& progress);

} // namespace dl::table
