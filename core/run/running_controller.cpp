#include "core/run/running_controller.h"

#include "core/settings/value.h"

namespace dl {

RunningController::RunningController(std::shared_ptr<const Study> study)
    : retrainer_(std::move(study)), regulator_(firstStudy().regulatorWith(*firstStudy().law)),
      signals_(firstStudy().plantAtStart().trueSignals()) {
    adopt(firstStudy().settings);
    chooseAutomaticStrip();
    beginPeriod();
}

Setpoint RunningController::ownSetpoint() {
    if (supervisor_) {
        supervisor_->conditioner().noteTargets(options_.target.range());
    }
    return options_.target.setpointAt(steps());
}

Setpoint RunningController::shortWayTo(Setpoint setpoint) {
    const Setpoint turned = supervisor_ ? supervisor_->conditioner().shortWayTo(setpoint) : setpoint;
    const Interval allowed = options_.regulator.governor.resting();
    return !allowed.contains(turned.target) && allowed.contains(setpoint.target) ? setpoint : turned;
}

StepRecord RunningController::decide(const Readings& readings, Setpoint setpoint) {
    assert(!open_);
    StepRecord record;
    const Actuation proposed =
        regulator_.propose(readings, shortWayTo(setpoint), options_.regulator, &record);
    return opened(proposed, record);
}

StepRecord RunningController::decideToward(const Readings& readings, State reference) {
    double& target = reference[regulator_.estimator().trackedSensor()];
    target = shortWayTo({target}).target;
    const StepRecord record = regulator_.follow(readings, reference, options_.regulator);
    return opened(
        {record.input, record.action, 0, record.demand.empty() ? record.input : record.demand.back()},
        record);
}

StepRecord RunningController::opened(const Actuation& proposed, const StepRecord& record) {
    open_ = {proposed, {record.state, record.input, record.disturbances}, record.target};
    if (supervisor_) {
        supervisor_->watch(record, regulator_, manualInput_);
    }
    return record;
}

void RunningController::completeStep(std::optional<double> applied) {
    if (open_) {
        open_->watched.input = applied.value_or(open_->proposed.input);
        manualInput_ =
            regulator_.noteApplied(open_->proposed, open_->watched.input, options_.regulator.actuator);
        retrainer_.observe(open_->watched, open_->target);
        open_.reset();
    }
}

void RunningController::handOver() {
    retrainer_.handOver();
    supervisor_ = supervisor_ ? supervisor_->restarted() : Supervisor(firstStudy());
    regulator_.breakRecord();
    regulator_.forgetState();
    firstStep_ = regulator_.steps();
    edits_.clear();
    log_ = {};
    plantChangedAt_.reset();
}

State RunningController::conditioned(const State& readings) {
    return supervisor_ ? supervisor_->condition(readings, regulator_, options_.regulator.tuning.learning)
                       : readings;
}

void RunningController::takeOverFrom(std::span<const WatchedStep> past) {
    regulator_.startBumpless(past, options_.regulator);
    if (!past.empty() && !options_.regulator.actuator.isRelay()) {
        supervisor_->startFrom(past.back().input);
    }
}

void RunningController::chooseAutomaticStrip() {
    options_.regulator.tuning.strip = chooseStrip(
        *study().analysis,
        premisesOf(
            {.argument = {.guesses = options_.guesses}, .startNorm = presentNorm(), .start = signals_}),
        settings_.chosen<double>(Key::Sigma), settings_.chosen<double>(Key::GammaDelta));
}

bool RunningController::retrain(Waiting waiting) {
    const bool changed = retrainer_.advance(steps(), settings_, waiting);
    if (changed) {
        changeModel();
    }
    return changed;
}

void RunningController::changeModel() {
    regulator_ = retrainer_.successorOf(regulator_, options_.regulator);
    plantChangedAt_.reset();
    adopt(settings_);
    chooseAutomaticStrip();
    // What was found of the loop before says nothing of this one.
    log_ = {};
    beginPeriod();
}

void RunningController::carryOut(LearningAction action) {
    if (action == LearningAction::Forget) {
        regulator_.replaceLaw(regulator_.law().afterForgetting(*study().law));
        regulator_.makeRoom(options_.regulator.tuning.learning);
    } else if (action == LearningAction::UndoRetraining && retrainer_.undo(steps())) {
        changeModel();
    }
}

LearnedState RunningController::learnedState() const {
    return {firstStudy(), study().retrained ? sharedStudy() : nullptr, regulator().law()};
}

void RunningController::takeOn(const LearnedState& learned) {
    assert(steps() == 0 && learned.appliesTo(firstStudy()));
    if (std::shared_ptr<const Study> retrained = learned.studyOn(retrainer_.first());
        retrained != sharedStudy()) {
        retrainer_.resumeWith(std::move(retrained));
        changeModel();
    }
    regulator_.replaceLaw(learned.lawFor(study()).clone());
    regulator_.restart();
    regulator_.makeRoom(options_.regulator.tuning.learning);
}

void RunningController::change(Key key, const Value& value) {
    apply({setting(key).name, textOf(value)});
}

void RunningController::applyDueEvents() {
    while (!pendingEvents().empty() && pendingEvents().front().step <= steps()) {
        apply(firstStudy().events[eventsDone_++].change);
    }
}

void RunningController::apply(const Assignment& change) {
    if (supervisor_ && change.name.starts_with("plant.")) {
        return;
    }
    Settings changed = settings_;
    changed.setText(change.name, change.text);
    const auto action = changed.choice<LearningAction>(Key::LearningAction);
    changed.reset(Key::LearningAction);
    adopt(std::move(changed));
    carryOut(action);
    beginPeriod();
    // Of several moves of one slider between two steps, only the last had any effect.
    if (!edits_.empty() && edits_.back().step == steps() && edits_.back().change.name == change.name &&
        action == LearningAction::None) {
        edits_.pop_back();
    }
    edits_.push_back({steps(), change});
}

void RunningController::beginPeriod() {
    log_.begin(steps(), {options_.regulator.tuning.strip, options_.guesses, analysisRequest()}, signals_,
               presentNorm());
}

Premises RunningController::premisesOf(const RunPeriod& period) const {
    return {period.argument.guesses, period.startNorm, settings_.number(Key::TuningLoad) / 100, period.start};
}

void RunningController::adopt(Settings settings) {
    const StripTuning before = options_.regulator.tuning.strip;
    options_ = runOptionsOf(study(), settings);
    options_.regulator.tuning.strip = {settings.numberOr(Key::Sigma, before.sigma),
                                       settings.numberOr(Key::GammaDelta, before.gammaDelta)};
    settings_ = std::move(settings);
    settings_.reset(Key::LearningAction);
    regulator_.makeRoom(options_.regulator.tuning.learning);
    if (!plantChangedAt_ && !supervisor_ && !options_.plant.isCoveredBy(study().recordedConditions())) {
        plantChangedAt_ = steps();
    }
}

TraceShape RunningController::traceShape() const {
    const Actuator& actuator = options_.regulator.actuator;
    return {study().data->states.size(), study().estimator->hiddenValues(), study().data->disturbances.size(),
            actuator.twoSided ? 2U : 0U, actuator.isIdeal() ? 0U : 1U};
}

double RunningController::presentNorm() const {
    return length(regulator_.estimator().peek({signals_}).state, study().calibration().norm);
}

std::shared_ptr<const Analysis> RunningController::analysisFor(const AnalysisRequest& request,
                                                               const Progress& progress) const {
    return request == study().analysis->request
               ? study().analysis
               : analysisOf(study(), request, study().analysis->evidence, progress);
}

} // namespace dl
