// A study's regulator under way, with the settings in force, their edits, retraining, and a log of the
// periods between edits. It knows no plant: a Simulation steps it on a simulated plant or for a rig, and an
// OutsideLoop for a script or the library. It is a value.
#pragma once

#include "core/run/learned_state.h"
#include "core/run/retrainer.h"
#include "core/run/run_log.h"
#include "core/run/supervisor.h"
#include "core/run/trace.h"

namespace dl {

/// The choices of learning.action.
enum class LearningAction { None, Forget, UndoRetraining };

class RunningController {
public:
    /// Changes a setting for which steersRun() holds, from the next step on. An automatic σ or γ_Δ keeps the
    /// value in force. Both throw InputError and then change nothing.
    void change(Key key, const Value& value);
    void apply(const Assignment& change);

    LearnedState learnedState() const;
    /// For a run that has just been handed over, and to whose first study it applies.
    void takeOn(const LearnedState& learned);

    std::size_t steps() const { return regulator_.steps() - firstStep_; }
    /// The one in control, which a retraining replaces.
    const Study& study() const { return *sharedStudy(); }
    const std::shared_ptr<const Study>& sharedStudy() const { return retrainer_.inControl(); }
    /// The one that the run started from.
    const Study& firstStudy() const { return *retrainer_.first(); }
    const Retrainer& retrainer() const { return retrainer_; }
    const Settings& settings() const { return settings_; }
    const RunOptions& options() const { return options_; }
    const Regulator& regulator() const { return regulator_; }
    /// Nothing unless the plant is a real one.
    const std::optional<Supervisor>& supervisor() const { return supervisor_; }
    TraceShape traceShape() const;
    /// The changes made so far, by hand or on schedule.
    std::span<const Event> edits() const { return edits_; }
    /// The scheduled events that are still to come.
    std::span<const Event> pendingEvents() const {
        return std::span(firstStudy().events).subspan(eventsDone_);
    }

    /// What the analysis must cover for the reference in force.
    AnalysisRequest analysisRequest() const { return analysisRequestOf(study(), options_); }
    /// The study's analysis while it still answers that request, else a new one, which takes a while.
    std::shared_ptr<const Analysis> currentAnalysis(const Progress& progress) const {
        return analysisFor(analysisRequest(), progress);
    }
    std::shared_ptr<const Analysis> analysisFor(const AnalysisRequest& request,
                                                const Progress& progress) const;
    Premises premises() const { return premisesOf(log_.present()); }
    Premises premisesOf(const RunPeriod& period) const;
    std::span<const RunPeriod> periods() const { return log_.periods(); }
    std::optional<std::size_t> plantChangedAt() const { return plantChangedAt_; }

protected:
    explicit RunningController(std::shared_ptr<const Study> study);

    /// A step has two halves, since a caller may learn only later which input was applied. Without `applied`,
    /// it is the one that was decided. A real plant's readings must have been conditioned.
    StepRecord decide(const Readings& readings, Setpoint setpoint);
    void completeStep(std::optional<double> applied = {});
    /// In place of decide(), toward a whole next state.
    StepRecord decideToward(const Readings& readings, State reference);
    /// From the targets of the settings.
    Setpoint ownSetpoint();
    /// Between two steps. True if the model has changed.
    bool retrain(Waiting waiting);
    void applyDueEvents();

    /// From now on the plant is a real one, and steps count from 0. All that was learned stays.
    void handOver();
    State conditioned(const State& readings);
    /// Before the first step on it: see Regulator::startBumpless.
    void takeOverFrom(std::span<const WatchedStep> past);

    void adopt(Settings settings);
    void beginPeriod();

    /// A step whose input has been decided, but is not yet known to have been applied.
    struct OpenStep {
        Actuation proposed;
        WatchedStep watched;
        double target;
    };

    Retrainer retrainer_;
    Settings settings_;
    RunOptions options_;
    Regulator regulator_;
    std::optional<Supervisor> supervisor_;
    std::optional<OpenStep> open_;
    State signals_;             ///< the plant's, as well as they are known
    std::size_t firstStep_ = 0; ///< the regulator's count at step 0
    std::size_t eventsDone_ = 0;
    std::vector<Event> edits_;
    RunLog log_;
    std::optional<std::size_t> plantChangedAt_;

private:
    /// For an angle, unless that way leads through a limit of the output.
    Setpoint shortWayTo(Setpoint setpoint);
    StepRecord opened(const Actuation& proposed, const StepRecord& record);
    void chooseAutomaticStrip();
    void changeModel();
    void carryOut(LearningAction action);
    double presentNorm() const;

    std::optional<double> manualInput_; ///< of the last period, where it was not the one decided
};

} // namespace dl
