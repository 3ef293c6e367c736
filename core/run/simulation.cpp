#include "core/run/simulation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/design/loop_checks.h"
#include "core/settings/stored_settings.h"
#include "core/settings/value.h"

#include <thread>

namespace dl {
namespace {

Score emptyScoreFor(const ModelStage& stage) {
    return Score(stage.actuator.isRelay() ? JitterMeasure::Switchings : JitterMeasure::RmsChange);
}

} // namespace

Simulation::Simulation(std::shared_ptr<const Study> study)
    : retrainer_(std::move(study)), loop_(closedLoopOf(firstStudy())), score_(emptyScoreFor(firstStudy())) {
    adopt(firstStudy().settings, 0);
    chooseItsStrip();
    beginPeriod();
    dictionary_ = firstStudy().lawKind->isMethod ? loop_.regulator.law().kernels().size() : 0;
    applyDueEvents();
}

void Simulation::chooseItsStrip() {
    options_.regulator.tuning.strip =
        chooseStrip(*study().analysis,
                    premisesOf({.argument = {.guesses = options_.guesses}, .startNorm = presentNorm()}),
                    settings_.chosen<double>(Key::Sigma), settings_.chosen<double>(Key::GammaDelta));
}

StepRecord Simulation::step() {
    assert(!diverged());
    retrain(Waiting::UntilDone);
    applyDueEvents();
    StepRecord record;
    loop_.step(options_.target.setpointAt(steps()), options_.regulator, options_.plant, &record);
    judgeStep(record);
    return record;
}

void Simulation::awaitRetraining(const Progress& progress) const {
    while (awaitsRetraining()) {
        progress.throwIfCancelled();
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
}

bool Simulation::retrain(Waiting waiting) {
    const bool changed = retrainer_.advance(steps(), settings_, waiting);
    if (changed) {
        changeModel();
    }
    return changed;
}

void Simulation::changeModel() {
    loop_.regulator = retrainer_.successorOf(loop_.regulator, options_.regulator);
    plantChangedAt_.reset();
    adopt(settings_, steps());
    chooseItsStrip();
    // What was found of the loop before says nothing of this one.
    log_ = {};
    beginPeriod();
}

void Simulation::carryOut(LearningAction action) {
    if (action == LearningAction::Forget) {
        loop_.regulator.replaceLaw(study().lawKind->isMethod ? study().law->clone()
                                                             : regulator().law().clone());
        loop_.regulator.makeRoom(options_.regulator.tuning.learning);
    } else if (action == LearningAction::UndoRetraining && retrainer_.undo(steps())) {
        changeModel();
    }
}

LearnedState Simulation::learnedState() const {
    return {firstStudy(), study().retrained ? sharedStudy() : nullptr, regulator().law()};
}

void Simulation::takeOn(const LearnedState& learned) {
    assert(steps() == 0 && learned.appliesTo(firstStudy()));
    if (std::shared_ptr<const Study> retrained = learned.studyOn(retrainer_.first());
        retrained != sharedStudy()) {
        retrainer_.resumeWith(std::move(retrained));
        changeModel();
    }
    loop_.regulator.replaceLaw(learned.lawFor(study()).clone());
    loop_.regulator.restart();
    loop_.regulator.makeRoom(options_.regulator.tuning.learning);
}

void Simulation::runTo(std::size_t end, const Progress& progress) {
    while (steps() < end && !diverged()) {
        progress.throwIfCancelled();
        awaitRetraining(progress);
        step();
    }
}

Simulation Simulation::handedOver() const {
    Simulation run = *this;
    run.retrainer_.handOver();
    run.loop_.regulator.restart();
    run.eventsDone_ = steps() > 0 ? firstStudy().events.size() : eventsDone_;
    run.edits_.clear();
    run.score_ = emptyScoreFor(study());
    run.emptyStrips_ = 0;
    run.log_ = {};
    run.plantChangedAt_.reset();
    run.diverged_ = false;
    // What was done to the simulated plant says nothing of the real one.
    Settings settings = settings_;
    for (const Setting& row : catalog()) {
        if (row.name.starts_with("plant.") && row.change == Change::Live) {
            settings.set(row.key, settingsOfTrainedPlant(study().settings).value(row.key));
        }
    }
    run.handedOverWith_ = std::make_shared<const Settings>(settings);
    run.adopt(settings, 0);
    run.hasReadings_ = false;
    run.supervisor_ = supervisor_ ? supervisor_->restarted() : Supervisor(firstStudy());
    run.loop_.plant = firstStudy().plantAtStart();
    run.beginPeriod();
    return run;
}

State Simulation::signalsOf(const State& readings) {
    const State conditioned =
        supervisor_ ? supervisor_->condition(readings, loop_.regulator, options_.regulator.tuning.learning)
                    : readings;
    return loop_.plant.takeReadings(conditioned, !std::exchange(hasReadings_, true));
}

void Simulation::passOver(const WatchedStep& step) {
    const State signals = signalsOf(step.measured);
    loop_.regulator.passOver({signals, step.input, step.disturbances});
    retrainer_.observe({signals, step.input, regulator().disturbances()}, score_.lastTarget());
}

void Simulation::startBumpless(std::span<const WatchedStep> past) {
    std::vector<WatchedStep> signalled;
    for (const WatchedStep& step : past) {
        signalled.push_back({signalsOf(step.measured), step.input, step.disturbances});
    }
    loop_.regulator.startBumpless(signalled, options_.regulator);
    if (!past.empty() && !options_.regulator.actuator.isRelay()) {
        supervisor_->startFrom(past.back().input);
    }
}

StepRecord Simulation::stepOn(const State& readings, const Disturbances& disturbances) {
    assert(supervisor_);
    const State measured = signalsOf(readings);
    if (steps() == 0) {
        // Only now is the state known from which the argument starts.
        beginPeriod();
    }
    applyDueEvents();
    StepRecord record;
    SignalConditioner& conditioner = supervisor_->conditioner();
    conditioner.noteTargets(options_.target.range());
    loop_.regulator.track({measured, disturbances},
                          conditioner.shortWayTo(options_.target.setpointAt(steps())), options_.regulator,
                          &record);
    supervisor_->watch(record, regulator());
    judgeStep(record);
    return record;
}

void Simulation::judgeStep(const StepRecord& record) {
    const Target& target = options_.target;
    const double outcome = trueSignals()[study().tracked];
    const double span =
        target.swing.width() > 0 ? target.swing.width() : study().signalRanges[study().tracked].width();
    logStep(record, outcome, record.target != score_.lastTarget());
    // A real plant has not answered this step's target yet, so its reading is held against the one before.
    score_.add({record.step, record.target, handedOverWith_ ? record.target + record.error : outcome,
                record.input, span, study().calibration().inputLimits.width()},
               target);
    retrainer_.observe({record.state, record.input, record.disturbances}, record.target);
    dictionary_ = record.dictionary;
    emptyStrips_ += record.action == StripAction::Empty ? 1 : 0;
    diverged_ = runawayState().has_value();
}

void Simulation::logStep(const StepRecord& record, double outcome, bool targetMoved) {
    const Calibration& calibration = study().calibration();
    const auto normOf = [&](const State& physical) {
        return study().usesObserver ? 0 : length(calibration.scaling.scaled(physical), calibration.norm);
    };
    log_.observe(
        {.done = {record.step,
                  record.target,
                  {record.input, record.action, 0,
                   record.demand.empty() ? record.input : record.demand.back()},
                  outcome},
         .targetMoved = targetMoved,
         .stateNorm = std::max(normOf(trueSignals()), length(loop_.regulator.lastState(), calibration.norm)),
         .referenceNorm = normOf(record.reference)},
        options_.tracking);
}

void Simulation::change(Key key, const Value& value) {
    apply({setting(key).name, textOf(value)});
}

void Simulation::applyDueEvents() {
    while (!pendingEvents().empty() && pendingEvents().front().step <= steps()) {
        apply(firstStudy().events[eventsDone_++].change);
    }
}

void Simulation::apply(const Assignment& change) {
    if (handedOverWith_ && change.name.starts_with("plant.")) {
        return;
    }
    Settings changed = settings_;
    changed.setText(change.name, change.text);
    const auto action = changed.choice<LearningAction>(Key::LearningAction);
    changed.reset(Key::LearningAction);
    adopt(std::move(changed), steps());
    carryOut(action);
    beginPeriod();
    // Of several moves of one slider between two steps, only the last had any effect.
    if (!edits_.empty() && edits_.back().step == steps() && edits_.back().change.name == change.name &&
        action == LearningAction::None) {
        edits_.pop_back();
    }
    edits_.push_back({steps(), change});
}

void Simulation::beginPeriod() {
    log_.begin(steps(), {options_.regulator.tuning.strip, options_.guesses, analysisRequest()},
               presentNorm());
}

Premises Simulation::premisesOf(const RunPeriod& period) const {
    return {period.argument.guesses, period.startNorm, settings_.number(Key::TuningLoad) / 100};
}

void Simulation::adopt(Settings settings, std::size_t step) {
    const StripTuning before = options_.regulator.tuning.strip;
    options_ = runOptionsOf(study(), settings);
    options_.regulator.tuning.strip = {settings.numberOr(Key::Sigma, before.sigma),
                                       settings.numberOr(Key::GammaDelta, before.gammaDelta)};
    settings_ = std::move(settings);
    settings_.reset(Key::LearningAction);
    loop_.regulator.makeRoom(options_.regulator.tuning.learning);
    if (!plantChangedAt_ && !handedOverWith_ && !options_.plant.isCoveredBy(study().recordedConditions())) {
        plantChangedAt_ = step;
    }
}

TraceShape Simulation::traceShape() const {
    const Actuator& actuator = options_.regulator.actuator;
    return {study().data->states.size(), study().estimator->hiddenValues(), study().data->disturbances.size(),
            actuator.twoSided ? 2U : 0U, actuator.isIdeal() ? 0U : 1U};
}

double Simulation::presentNorm() const {
    return length(loop_.regulator.estimator().peek({trueSignals()}).state, study().calibration().norm);
}

std::optional<std::size_t> Simulation::runawayState() const {
    const std::vector<std::size_t>& sensors = study().wiring.sensors;
    for (std::size_t sensor = 0; sensor < sensors.size(); ++sensor) {
        // A real angle may take the short way round any number of times.
        const bool turnsFreely = supervisor_ && firstStudy().data->states[sensor].wrapPeriod > 0;
        if (!turnsFreely && !survivableRange(study(), sensor).contains(state()[sensors[sensor]])) {
            return sensors[sensor];
        }
    }
    const auto* lost = std::ranges::find_if(state(), [](double value) { return !std::isfinite(value); });
    return lost == state().end() ? std::nullopt : std::optional<std::size_t>(lost - state().begin());
}

std::string Simulation::divergence() const {
    const std::optional<std::size_t> axis = runawayState();
    if (!diverged() || !axis) {
        return {};
    }
    const double value = state()[*axis];
    const std::vector<std::size_t>& sensors = study().wiring.sensors;
    const std::size_t sensor = std::ranges::find(sensors, *axis) - sensors.begin();
    return "The run diverged at step " + std::to_string(steps()) + ": " +
           (sensor < sensors.size() ? study().data->states[sensor].name : study().plant->states[*axis].name) +
           (std::isfinite(value) ? " reached " + roundedText(value) +
                                       ", more than ten times the training range away from the data."
                                 : " is no longer a finite number.");
}

Metrics Simulation::metrics() const {
    Metrics metrics = score_.metrics();
    metrics.dictionary = dictionary_;
    metrics.emptyStrips = emptyStrips_;
    if (diverged()) {
        metrics.settledErrorPercent = metrics.meanErrorPercent = metrics.jitterPercent = NAN;
    }
    return metrics;
}

std::shared_ptr<const Analysis> Simulation::currentAnalysis(const Progress& progress) const {
    return analysisFor(analysisRequest(), progress);
}

std::shared_ptr<const Analysis> Simulation::analysisFor(const AnalysisRequest& request,
                                                        const Progress& progress) const {
    return request == study().analysis->request
               ? study().analysis
               : analysisOf(study(), request, study().analysis->evidence, progress);
}

Settings Simulation::replaySettings() const {
    Texts events;
    for (const Event& edit : edits_) {
        events.push_back(textOf(edit));
    }
    for (const Event& event : pendingEvents()) {
        events.push_back(textOf(event));
    }
    return firstStudy().settings.with(Key::RunEvents, events);
}

void Simulation::serialize(Archive& archive) {
    Settings settings = settings_;
    serializeSettings(archive, settings);
    archive.require(runSurvives(settings, study().settings), "a setting of the run");
    if (archive.format() > 3) {
        std::size_t step = steps();
        archive.count(step, kMaxCounter);
        retrainer_.serialize(archive, step);
    }
    if (archive.loading()) {
        loop_.regulator = study().regulatorWith(*study().law);
        adopt(settings, 0);
        log_ = {};
        beginPeriod();
    }
    archive.positive(options_.regulator.tuning.strip.sigma);
    archive.positive(options_.regulator.tuning.strip.gammaDelta);
    if (archive.format() < 4) {
        loop_.regulator.replaceLaw(
            readEarlierLaw(archive, *study().lawKind, study().lawParts(study().pidGains)));
        loop_.regulator.makeRoom(options_.regulator.tuning.learning);
    }
    loop_.regulator.serialize(archive);
    loop_.plant.serialize(archive);
    archive.word(loop_.noise.state);
    archive.count(eventsDone_, firstStudy().events.size());
    archive.list(edits_, kMaxHistory, [&](Event& edit) {
        archive.count(edit.step, steps());
        archive.text(edit.change.name);
        archive.text(edit.change.text);
    });
    score_.serialize(archive);
    archive.count(dictionary_, kMaxCentres);
    archive.count(emptyStrips_, steps());
    if (archive.format() > 1) {
        log_.serialize(archive, steps());
    } else {
        beginPeriod();
        archive.rawNumbers({&log_.present().startNorm, 1});
        archive.rawNumbers({&log_.present().peakNorm, 1});
        archive.count(log_.present().emptyStrips, steps());
    }

    std::size_t changedAt = plantChangedAt_.value_or(0);
    const bool plantChanged = archive.present(plantChangedAt_.has_value());
    archive.count(changedAt, steps());
    plantChangedAt_ = plantChanged ? std::optional(changedAt) : std::nullopt;
    diverged_ = steps() > 0 && runawayState().has_value();
    archive.require(diverged_ || allFinite(state()), "the plant's state");
    if (archive.format() == 1 && steps() <= kMaxHistory) {
        rebuildLog();
    }
}

void Simulation::rebuildLog() {
    // Format 1 kept only the last period's facts, but a run can be repeated.
    Simulation again = restarted();
    again.eventsDone_ = firstStudy().events.size();

    for (const Event& edit : edits_) {
        again.runTo(edit.step, Progress());
        again.apply(edit.change);
    }
    again.runTo(steps(), Progress());
    log_ = std::move(again.log_);
}

} // namespace dl
