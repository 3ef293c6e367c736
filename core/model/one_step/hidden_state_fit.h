// The search for a one-step model whose readings are noisy, late, or hide some of its states.
//
// The prediction-error method has many shallow minima, and a regression on noisy changes misjudges the
// widths. So the search starts from plain widths. It then regresses anew on the states that its filter
// estimates, with other widths, and keeps whatever the filter foretells the record better with.
#pragma once

#include "core/model/one_step/prediction_error.h"

namespace dl {

struct FilteredCandidate {
    StochasticModel plant;
    State precision;        ///< see WeightFitOptions
    double cost = INFINITY; ///< predictionCost, and a price for each state and weight
};

/// Those that fit about equally well, the likeliest first. Throws Cancelled.
std::vector<FilteredCandidate> fitByFilter(const std::vector<Stretch>& record, std::size_t tracked,
                                           const Progress& progress);

/// The model of that regression, with a first guess at its noise.
StochasticModel withFirstNoise(const FittedNetwork& fit, std::size_t sensors, std::size_t delay);

/// A fit is free to leave a constant to the load. This makes it the same model with a median load of 0.
void centreLoad(StochasticModel& plant, std::span<const Stretch> record);

} // namespace dl
