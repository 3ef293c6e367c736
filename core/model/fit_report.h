#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace dl {

/// How a fitted plant runs freely on rows that it was not fitted to.
struct FitReport {
    std::size_t firstRow = 0;
    std::vector<std::vector<double>> predicted; ///< for each state, from `firstRow` on
    std::vector<double> percent;                ///< 100·(1 − ‖y − ŷ‖/‖y − ȳ‖) for each state

    /// A signal that is made from past rows has the fit of its sensor.
    double percentOf(std::size_t signal) const { return percent[signal % percent.size()]; }
};

/// 100·(1 − ‖y − ŷ‖/‖y − ȳ‖), or NaN when y does not move.
double fitPercent(std::span<const double> measured, std::span<const double> predicted);

} // namespace dl
