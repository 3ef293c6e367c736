// The prediction-error method for a one-step model: its weights and its noise are chosen so that the Kalman
// filter foretells the record best. Unlike a regression from row to row, this finds hidden states, and
// neither sensor noise nor feedback biases it.
#pragma once

#include "core/model/one_step/extended_kalman.h"

namespace dl {

class Progress;

/// Unbroken rows, in scaled units.
struct Stretch {
    std::vector<State> readings;
    std::vector<double> inputs;

    /// The one that acts in that row.
    double acting(std::size_t row, std::size_t delay) const { return inputs[row - std::min(row, delay)]; }
};

struct StochasticModel {
    OneStepModel model;
    NoiseModel noise;
};

/// The filter as it stands after the readings of each row.
template <class Visit>
void filterOver(const Stretch& stretch, const StochasticModel& plant, Visit visit) {
    const auto& [model, noise] = plant;
    State start(model.states(), 0.0);
    std::ranges::copy(stretch.readings.front(), start.begin());
    ExtendedKalman filter(start, noise);
    for (std::size_t row = 0; row < stretch.readings.size(); ++row) {
        for (std::size_t sensor = 0; sensor < model.sensors(); ++sensor) {
            filter.correct(filter.innovationOf(sensor, stretch.readings[row][sensor], noise));
        }
        visit(row, filter);
        filter.predict(model.linearisedAt(filter.state(), stretch.acting(row, model.delay()) + filter.load()),
                       noise);
    }
}

/// The mean negative logarithm of the likelihood of a reading. It is that of Student's t, so a few wide
/// misses do not decide. It falls by 0.1 where the errors are a tenth smaller.
double predictionCost(const StochasticModel& plant, std::span<const Stretch> record);

enum class NoiseParts { OfPlant, All };

/// The likeliest variances, from a search near the present ones. Throws Cancelled.
void fitNoise(StochasticModel& plant, std::span<const Stretch> record, NoiseParts parts,
              const Progress& progress);

struct WeightFitOptions {
    State precision; ///< for each state: one over the variance that its kernels' weights have before any data
    int iterations = 6;
};

/// By Levenberg–Marquardt. Throws Cancelled.
void fitWeights(StochasticModel& plant, std::span<const Stretch> record, const WeightFitOptions& options,
                const Progress& progress);

} // namespace dl
