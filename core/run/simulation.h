// A running controller with its plant and its score, as a value with a step(). It knows no thread and no
// clock, so the window, the subcommands and the sweeps run the same code, and to pause, save or branch a run
// is to copy it.
#pragma once

#include "core/run/running_controller.h"
#include "core/run/score.h"

namespace dl {

class Simulation : public RunningController {
public:
    explicit Simulation(std::shared_ptr<const Study> study);

    /// Requires that the run has not diverged. It blocks while awaitsRetraining().
    StepRecord step();
    bool awaitsRetraining() const { return retrainer_.isAwaited(steps()); }
    /// Returns once step() would not block. Throws Cancelled.
    void awaitRetraining(const Progress& progress) const;
    /// Steps up to `end`, or until the run diverges. It keeps no trace.
    void runTo(std::size_t end, const Progress& progress);

    /// A run at step 0 for a real plant, with what this one has learned and the settings in force. The
    /// scheduled events come along only if this one has not started, and never those of the simulated plant.
    Simulation handedOver() const;
    /// For such a run, before its first step: see Regulator::startBumpless. `past` holds the sensors'
    /// readings.
    void startBumpless(std::span<const WatchedStep> past);
    /// Its step, on one finite reading of each sensor.
    StepRecord stepOn(const State& readings, const Disturbances& disturbances = {});
    /// After each of those, once its input is on its way. It never waits. True if the model has changed.
    bool retrainIfDue() { return retrain(Waiting::Never); }
    /// Readings that came too late to be answered.
    void passOver(const WatchedStep& step);

    bool diverged() const { return diverged_; }
    /// Why a diverged run stopped, or an empty text.
    std::string divergence() const;
    /// The plant's own, measured or not.
    const State& state() const { return plant_.state(); }
    /// What perfect sensors would give.
    const State& trueSignals() const { return signals_; }
    Metrics metrics() const;

    /// Those at step 0, before any edit.
    const Settings& firstSettings() const {
        return handedOverWith_ ? *handedOverWith_ : firstStudy().settings;
    }
    Simulation restarted() const { return Simulation(retrainer_.first()); }
    /// Settings that repeat this run from its start, with its edits as scheduled events.
    Settings replaySettings() const;

    void serialize(Archive& archive);

private:
    State signalsOf(const State& readings);
    void finishStep(const StepRecord& record);
    void logStep(const StepRecord& record, double outcome, bool targetMoved);
    void rebuildLog();
    std::optional<std::size_t> runawayState() const;

    RunningPlant plant_; ///< of a real plant, it holds the latest readings
    Random noise_;
    Score score_;
    std::size_t dictionary_;
    std::size_t emptyStrips_ = 0;
    bool diverged_ = false;
    std::shared_ptr<const Settings> handedOverWith_; ///< null unless the plant is a real one
    bool hasReadings_ = false;                       ///< of the real plant
};

} // namespace dl
