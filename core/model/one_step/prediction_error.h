// The prediction-error method for a one-step model: its weights and its noise are chosen so that the Kalman
// filter foretells the record best. Unlike a regression from row to row, this finds hidden states, and
// neither sensor noise nor feedback biases it.
#pragma once

#include "core/model/one_step/extended_kalman.h"
#include "core/model/one_step/stretch.h"

namespace dl {

class Progress;

/// Until this row of a stretch the filter is still finding its start.
inline constexpr std::size_t kFirstScoredRow = kMostOneStepDelay + 2;

struct StochasticModel {
    OneStepModel model;
    NoiseModel noise;
    /// One for each measured disturbance, or none. All add to the input, after its dead time.
    std::vector<DisturbancePath> paths;

    std::vector<SampledPath> sampledPaths() const;
};

/// The filter after the readings of a row.
struct FilteredStep {
    std::size_t row;
    State state;
    double load;
    double acting;                                           ///< see Stretch::acting
    std::span<const ExtendedKalman::Innovation> innovations; ///< of each sensor
    const LinearisedStep& next;
};

/// Visits each row. Where there is room in `kernels`, it has their values during the visit.
template <class Visit>
void filterOver(const Stretch& stretch, const StochasticModel& plant, Visit visit,
                std::span<double> kernels = {}) {
    const OneStepModel& model = plant.model;
    const std::vector<double> acting = stretch.acting(model.delay(), plant.paths);
    State start(model.states(), 0.0);
    std::ranges::copy(stretch.readings.front(), start.begin());
    ExtendedKalman filter(start, plant.noise);
    std::vector<ExtendedKalman::Innovation> innovations(model.sensors());
    for (std::size_t row = 0; row < acting.size(); ++row) {
        for (std::size_t sensor = 0; sensor < innovations.size(); ++sensor) {
            innovations[sensor] = filter.innovationOf(sensor, stretch.readings[row][sensor], plant.noise);
            filter.correct(innovations[sensor]);
        }
        const LinearisedStep next = model.linearisedAt(filter.state(), acting[row] + filter.load(), kernels);
        visit(FilteredStep{row, filter.state(), filter.load(), acting[row], innovations, next});
        filter.predict(next, plant.noise);
    }
}

/// The mean negative logarithm of the likelihood of a reading. It is that of Student's t, so a few wide
/// misses do not decide. It falls by 0.1 where the errors are a tenth smaller.
double predictionCost(const StochasticModel& plant, std::span<const Stretch> record);

enum class NoiseParts { OfPlant, All };

/// The likeliest variances, from a search near the present ones. Throws Cancelled.
void fitNoise(StochasticModel& plant, std::span<const Stretch> record, NoiseParts parts,
              const Progress& progress);

/// Student's t explains Gaussian noise with less than its variance. These are the variances of that noise.
NoiseModel gaussianNoiseOf(NoiseModel fitted);

/// The likeliest gain, lag and dead time of each path. Throws Cancelled.
void fitPaths(StochasticModel& plant, std::span<const Stretch> record, const Progress& progress);

struct WeightFitOptions {
    State precision; ///< for each state: one over the variance that its kernels' weights have before any data
    int iterations = 6;
    /// If given, the weights are drawn toward those of this network and not toward 0, and the linear part
    /// too.
    const KernelNetwork* prior = nullptr;
};

/// The weights and the paths' gains, by Levenberg–Marquardt. Throws Cancelled.
void fitWeights(StochasticModel& plant, std::span<const Stretch> record, const WeightFitOptions& options,
                const Progress& progress);

} // namespace dl
