// The closed loop as a value with a step(). It knows no thread and no clock, so the window, the subcommands
// and the sweeps run the same code, and to pause, save or branch a run is to copy it.
#pragma once

#include "core/design/run_options.h"
#include "core/loop/closed_loop.h"
#include "core/run/learned_state.h"
#include "core/run/retrainer.h"
#include "core/run/run_log.h"
#include "core/run/score.h"
#include "core/run/supervisor.h"
#include "core/run/trace.h"

namespace dl {

/// The choices of learning.action.
enum class LearningAction { None, Forget, UndoRetraining };

class Simulation {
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
    /// Nothing unless the plant is a real one.
    const std::optional<Supervisor>& supervisor() const { return supervisor_; }

    LearnedState learnedState() const;
    /// For a run that has just been handed over, and to whose first study it applies.
    void takeOn(const LearnedState& learned);

    /// Changes a setting for which steersRun() holds, from the next step on. An automatic σ or γ_Δ keeps the
    /// value in force. Throws InputError and then changes nothing.
    void change(Key key, const Value& value);

    std::size_t steps() const { return loop_.regulator.steps(); }
    bool diverged() const { return diverged_; }
    /// Why a diverged run stopped, or an empty text.
    std::string divergence() const;

    /// The one in control, which a retraining replaces.
    const Study& study() const { return *sharedStudy(); }
    const std::shared_ptr<const Study>& sharedStudy() const { return retrainer_.inControl(); }
    /// The one that the run started from.
    const Study& firstStudy() const { return *retrainer_.first(); }
    const Retrainer& retrainer() const { return retrainer_; }
    const Settings& settings() const { return settings_; }
    const RunOptions& options() const { return options_; }
    const Regulator& regulator() const { return loop_.regulator; }
    /// The plant's own, measured or not.
    const State& state() const { return loop_.plant.state(); }
    /// What perfect sensors would give.
    State trueSignals() const { return loop_.plant.trueSignals(); }
    TraceShape traceShape() const;
    /// The changes made so far, by hand or on schedule.
    std::span<const Event> edits() const { return edits_; }
    Metrics metrics() const;

    /// What the analysis must cover for the reference in force.
    AnalysisRequest analysisRequest() const { return analysisRequestOf(study(), options_); }
    /// The study's analysis while it still answers that request, else a new one, which takes a while.
    std::shared_ptr<const Analysis> currentAnalysis(const Progress& progress) const;
    std::shared_ptr<const Analysis> analysisFor(const AnalysisRequest& request,
                                                const Progress& progress) const;
    Premises premises() const { return premisesOf(log_.present()); }
    Premises premisesOf(const RunPeriod& period) const;
    std::span<const RunPeriod> periods() const { return log_.periods(); }
    std::optional<std::size_t> plantChangedAt() const { return plantChangedAt_; }
    /// Those at step 0, before any edit.
    const Settings& firstSettings() const {
        return handedOverWith_ ? *handedOverWith_ : firstStudy().settings;
    }

    /// The scheduled events that are still to come.
    std::span<const Event> pendingEvents() const {
        return std::span(firstStudy().events).subspan(eventsDone_);
    }
    /// Makes a change now. Throws InputError and then changes nothing.
    void apply(const Assignment& change);

    Simulation restarted() const { return Simulation(retrainer_.first()); }
    /// Settings that repeat this run from its start, with its edits as scheduled events.
    Settings replaySettings() const;

    void serialize(Archive& archive);

private:
    void applyDueEvents();
    void chooseItsStrip();
    bool retrain(Waiting waiting);
    void changeModel();
    void carryOut(LearningAction action);
    State signalsOf(const State& readings);
    void judgeStep(const StepRecord& record);
    void adopt(Settings settings, std::size_t step);
    void beginPeriod();
    void logStep(const StepRecord& record, double outcome, bool targetMoved);
    void rebuildLog();
    double presentNorm() const;
    std::optional<std::size_t> runawayState() const;

    Retrainer retrainer_;
    Settings settings_;
    RunOptions options_;
    ClosedLoop loop_;
    std::size_t eventsDone_ = 0;
    std::vector<Event> edits_;
    Score score_;
    std::size_t dictionary_ = 0;
    std::size_t emptyStrips_ = 0;
    RunLog log_;
    std::optional<std::size_t> plantChangedAt_;
    bool diverged_ = false;
    std::shared_ptr<const Settings> handedOverWith_; ///< null unless the plant is a real one
    bool hasReadings_ = false;                       ///< of the real plant
    std::optional<Supervisor> supervisor_;
};

} // namespace dl
