// A simulation's regulator, taken out to control an outside plant. It checks what it is given.
#pragma once

#include "core/simulation/held_disturbances.h"
#include "core/simulation/simulation.h"

#include <chrono>

namespace dl {

class OutsideLoop {
public:
    /// Keeps all that the simulation has learned. The outside plant does not continue the simulated one, so
    /// no sample is formed across the hand-over. Scheduled events stay behind.
    explicit OutsideLoop(const Simulation& simulation);

    std::size_t states() const { return shape_.states; }
    TraceShape traceShape() const { return shape_; }
    /// Whether a step needs only a target, and no whole reference.
    bool takesTargets() const { return options_.regulator.reference.shaping || shape_.hidden > 0; }

    std::size_t disturbances() const { return shape_.disturbances; }
    /// The measured disturbances for the next step. One that is not finite, or is not given for a step, keeps
    /// its last value. Throws InputError for a wrong size.
    void measure(std::span<const double> disturbances);
    /// After a step: a sentence for each disturbance that it was the first to hold.
    Texts warningsOnDisturbances() const {
        return newlyHeldDisturbances(regulator_, *retrainer_.first()->data);
    }

    /// These throw InputError for a wrong size or a value that is not finite, and then change nothing.
    StepRecord track(std::span<const double> state, double target) { return trackSetpoint(state, {target}); }
    /// Toward the targets of the settings, from their time 0.
    StepRecord trackOwnTargets(std::span<const double> state);
    /// `targetAfter(steps)` is the target that will be given so many steps from now.
    StepRecord trackAhead(std::span<const double> state,
                          const std::function<double(std::size_t)>& targetAfter);
    StepRecord follow(std::span<const double> state, std::span<const double> reference);

    /// After each step, once its input is on its way. It waits for a retraining only where the steps come far
    /// faster than the record's clock, as those of a simulated plant do. True if the model has changed.
    bool retrainIfDue();
    const Retrainer& retrainer() const { return retrainer_; }
    std::size_t steps() const { return steps_; }

private:
    State checked(std::span<const double> values, std::string_view what) const;
    StepRecord trackSetpoint(std::span<const double> state, Setpoint setpoint);

    Retrainer retrainer_;
    Settings settings_;
    Regulator regulator_;
    RunOptions options_;
    TraceShape shape_;
    Disturbances disturbances_;
    std::size_t steps_ = 0;
    std::chrono::steady_clock::time_point paceFrom_;
    Waiting waiting_ = Waiting::Never;
};

} // namespace dl
