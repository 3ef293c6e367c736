// How the chosen columns of a table were logged, judged together.
#pragma once

#include "core/import/rows/sparse_columns.h"

namespace dl::importing {

struct LoggingStyle {
    std::vector<Logging> signals;
    bool evenClock = true;     ///< Each row is one step, but for a few lost ones.
    bool inputInTurns = false; ///< The input has rows of its own, at the pace of the first state.
};

/// The signals are the states, and then the input. `times` may be empty.
LoggingStyle loggingStyleOf(std::span<const Column* const> signals, std::span<const double> times);

} // namespace dl::importing
