// Plants to tune on, made from the training data. Physical units.
#pragma once

#include "core/loop/closed_loop.h"

namespace dl {

struct Surrogate {
    std::shared_ptr<const Plant> plant;
    Wiring wiring;
    PlantConditions conditions;
    std::function<State(double level)> steadyAt;
    double weight = 1; ///< in the cost
    /// The multiple of the jitter's budget that is accepted here.
    double jitterAllowance = 1;

    /// At rest at a level of the tracked signal. This must outlive it.
    RunningPlant startedAt(double level) const { return {*plant, wiring, steadyAt(level)}; }
    Surrogate withoutNoise() const;
};

/// With a sensor on each state, and no limits on the input.
Surrogate surrogateOf(Plant plant, std::function<State(double level)> steadyAt);

struct SurrogateSet {
    /// The first is as the data show it. The second is the controller's own model, with a stronger actuator.
    std::vector<Surrogate> plants;
    Scaling scaling; ///< of the readings
    Interval inputLimits;
    std::size_t tracked = 0;
    /// A slow plant is tried in steps of several rows.
    double rowsPerStep = 1;
    /// The power to which the steady error enters the cost as a factor. Where all states are measured
    /// cleanly, every brisk tuning crosses as fast as the limits allow, and they differ in how closely they
    /// settle.
    double steadyEmphasis = 0;
    /// The weight of the worst overshoot. Local models know nothing beyond their data, where it may lose the
    /// plant.
    double overshootEmphasis = 0;
    std::vector<Surrogate> plausible; ///< models of the record besides the first and the controller's own
    double misfit = 1; ///< the share of the record that the model misses, or 1 if that is not known

    /// Every model of the record, unchanged.
    std::vector<Surrogate> models() const;
    /// The plants that differ from the record as a real one well may: a fifth stronger or slower, or later.
    std::vector<Surrogate> likelyChanges() const;
    /// The most that the tracked reading differs from its signal.
    double sensorError() const;
};

/// The validation model and the model itself, each with a stronger actuator too, and the model with a longer
/// dead time, and slower. Then those of other experiments.
SurrogateSet modelSurrogates(const Identification& found, Interval inputLimits, double rowsPerStep);

/// The shaper's local models, disturbed as much as the data were. The shaper must outlive them.
SurrogateSet localSurrogates(const TrainingSet& trainingSet, const Shaper& shaper);

} // namespace dl
