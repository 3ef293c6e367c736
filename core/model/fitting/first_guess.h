// Linear models to start a fit from. Both signals pass the same n lags, whose states are their smoothed
// derivatives. Least squares on those gives a model for each time scale and dead time.
#pragma once

#include "core/model/diagnostics/feedback.h"
#include "core/model/fitting/model_fit.h"

#include <optional>

namespace dl {

/// What the user has fixed.
struct ModelChoice {
    std::optional<std::size_t> order;
    std::optional<std::size_t> delay; ///< in rows
    bool mayPredict = true;           ///< whether the errors of predictions may replace those of the free run
    bool seeksHysteresis = true;
    bool prefersLags = true; ///< to a swing that a step test does not show
    bool heedsRelay = true;
    bool weighsSteps = true; ///< as evidence on the sign of the gain
    bool forgivesFriction = true;
    std::optional<RelayCycle> relay; ///< not given, but found in the record

    bool operator==(const ModelChoice&) const = default;
};

/// Enough steps to skip for this dead time, and for a somewhat longer one.
std::size_t skippedFor(double delayRows, const Record& record);

/// For each order: the best chain of equal lags, and the best model with each number of zeros.
std::vector<FittedModel> firstGuesses(const Record& record, const ModelChoice& choice, FreeRunOptions options,
                                      const Progress& progress);

} // namespace dl
