#pragma once

#include <cstddef>
#include <vector>

namespace dl {

/// How a fitted plant runs freely on rows that it was not fitted to.
struct FitReport {
    std::size_t firstRow = 0;
    std::vector<std::vector<double>> predicted; ///< for each state, from `firstRow` on
    std::vector<double> percent;                ///< 100·(1 − ‖y − ŷ‖/‖y − ȳ‖) for each state
};

} // namespace dl
