// A running controller that a script or another program steps on its own plant. It checks what it is given.
#pragma once

#include "core/run/simulation.h"

#include <chrono>

namespace dl {

/// What a caller's loop does once the reading no longer answers the input.
struct NoResponseAction {
    bool stops = false;
    std::optional<double> safeInput; ///< nothing where the settings do not tell it
};

/// `settings` are the user's latest, which hold those of the rig.
NoResponseAction noResponseActionOf(const Settings& settings, const TuningStage& stage);

class OutsideLoop : public RunningController {
public:
    /// Keeps all that the simulation has learned. The outside plant does not continue the simulated one, so
    /// no sample is formed across the hand-over. Scheduled events stay behind.
    explicit OutsideLoop(RunningController controller, NoResponseAction action = {});

    std::size_t states() const { return traceShape().states; }
    /// Whether a step needs only a target, and no whole reference.
    bool takesTargets() const { return options_.regulator.reference.shaping || traceShape().hidden > 0; }

    std::size_t disturbances() const { return traceShape().disturbances; }
    /// The measured disturbances for the next step. One that is not finite, or is not given for a step, keeps
    /// its last value. Throws InputError for a wrong size.
    void measure(std::span<const double> disturbances);
    /// Before a step: the input that was really applied since the last one, as in manual mode. Without this
    /// it is taken to be the one that was returned. Throws InputError.
    void noteApplied(double input);

    /// After a step: sentences on the signals that it was the first to hold, and on a response that it found
    /// lost.
    Texts warnings() const;
    bool hasJustLostResponse() const { return supervisor_->hasJustLostResponse(); }
    /// Why it has stopped for good, or an empty text. Every step from then on gives the safe input, or NaN
    /// where that is not known.
    const std::string& stopReason() const { return stopReason_; }

    /// These throw InputError for a wrong size or a value that is not finite, and then change nothing.
    StepRecord track(std::span<const double> state, double target) { return trackSetpoint(state, {target}); }
    /// Toward the targets of the settings, from their time 0.
    StepRecord trackOwnTargets(std::span<const double> state);
    /// `targetAfter(steps)` is the target that will be given so many steps from now.
    StepRecord trackAhead(std::span<const double> state,
                          const std::function<double(std::size_t)>& targetAfter);
    StepRecord follow(std::span<const double> state, std::span<const double> reference);

    /// Between two steps, after any noteApplied. It waits for a retraining only where the steps come far
    /// faster than the record's clock, as those of a simulated plant do. True if the model has changed.
    bool retrainIfDue();

private:
    State checked(std::span<const double> values, std::string_view what) const;
    StepRecord trackSetpoint(std::span<const double> state, Setpoint setpoint);
    StepRecord stoppedIfUnanswered(StepRecord record);

    NoResponseAction action_;
    std::string stopReason_;
    std::optional<double> inputBefore_; ///< the first step, where the caller has told it
    Disturbances disturbances_;
    std::chrono::steady_clock::time_point paceFrom_;
    Waiting waiting_ = Waiting::Never;
};

} // namespace dl
