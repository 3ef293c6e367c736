// Which signal is likeliest to be the input.
#pragma once

#include "core/import/roles/role_clues.h"

namespace dl::importing {

struct InputRanking {
    std::vector<std::size_t> order; ///< The candidates that are not given as states, the likeliest first.
    bool isClose = false;           ///< Nothing sets the first clearly apart from the second.
};

/// Where all that moves is the sensors' answer to a step at the first row, a constant column joins the
/// candidates and comes first.
InputRanking rankInputs(RoleClues& clues, const Table& table);

} // namespace dl::importing
