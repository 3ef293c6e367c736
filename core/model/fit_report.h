#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

namespace dl {

/// What a model had to follow, and what it is compared with.
enum class FitKind {
    FreeRun,      ///< from the input alone, against the signal's mean
    WithoutDrift, ///< the same, without the slow drift and the noise that no input causes
    Prediction,   ///< from the readings up to a horizon earlier, against the last of those or the mean
};

/// How a fitted plant follows rows that it was not fitted to.
struct FitReport {
    std::size_t firstRow = 0;
    std::vector<std::vector<double>> predicted; ///< for each state, from `firstRow` on
    std::vector<double> percent;                ///< 100·(1 − ‖y − ŷ‖/‖y − ȳ‖) for each state
    FitKind kind = FitKind::FreeRun;
    std::size_t horizon = 0; ///< of a prediction, in rows
    /// The signal that a kind other than the free run speaks of. The others are readouts of the model's
    /// state.
    std::size_t tracked = 0;

    /// A signal that is made from past rows has the fit of its sensor.
    double percentOf(std::size_t signal) const { return percent[signal % percent.size()]; }
};

/// "free-run", as the command line gives it.
const char* nameOf(FitKind kind);

/// "free-run fit", or "fit of predictions 12 rows ahead".
std::string measureOf(const FitReport& fit);

/// 100·(1 − ‖y − ŷ‖/‖y − ȳ‖), or NaN when y does not move.
double fitPercent(std::span<const double> measured, std::span<const double> predicted);

} // namespace dl
