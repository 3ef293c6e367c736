// A regulator on a simulated plant. Runs, tuning and the verdict's trials all step this.
#pragma once

#include "core/control/regulator.h"
#include "core/plant/running_plant.h"
#include "core/plant/target.h"

namespace dl {

struct ClosedLoop {
    Regulator regulator;
    RunningPlant plant;
    Random noise;

    /// Fills `record` if there is one.
    Actuation step(Setpoint setpoint, const RegulatorOptions& options, const PlantConditions& conditions,
                   StepRecord* record = nullptr) {
        const Actuation actuation = regulator.track(
            {plant.measure(conditions, noise), plant.disturbances(conditions)}, setpoint, options, record);
        plant.advance(actuation.input, conditions, noise);
        return actuation;
    }

    /// What a perfect sensor would read of the tracked signal.
    double output() const { return plant.trueSignal(regulator.estimator().trackedSensor()); }
};

/// A run through a schedule, of which only a score is kept.
struct Trial {
    Target target;
    std::size_t steps = 0;
    RegulatorOptions options;
    PlantConditions conditions;
    Interval survives;                            ///< an output beyond this is not coming back
    std::function<double(std::size_t step)> load; ///< adds to that of the conditions; may be empty
};

struct TrialStep {
    std::size_t step;
    double target; ///< held to the limits of the output
    Actuation actuation;
    double output; ///< true, and one step later
};

/// Hands each step to `score`. Returns false as soon as the loop is lost. Throws Cancelled.
template <class Score>
bool runTrial(ClosedLoop loop, const Trial& trial, const Progress& progress, Score score) {
    PlantConditions conditions = trial.conditions;
    for (std::size_t step = 0; step < trial.steps; ++step) {
        progress.throwIfCancelled();
        conditions.load = trial.conditions.load + (trial.load ? trial.load(step) : 0);
        const Setpoint setpoint = trial.target.setpointAt(step);
        const TrialStep done{step, trial.options.governor.resting().clamp(setpoint.target),
                             loop.step(setpoint, trial.options, conditions), loop.output()};
        if (!trial.survives.contains(done.output)) {
            return false;
        }
        score(done);
    }
    return true;
}

} // namespace dl
