#include "core/run/simulation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/older/earlier_law.h"
#include "core/older/stored_settings.h"

#include <thread>

namespace dl {
namespace {

Score emptyScoreFor(const ModelStage& stage) {
    return Score(stage.actuator.isRelay() ? JitterMeasure::Switchings : JitterMeasure::RmsChange);
}

} // namespace

Simulation::Simulation(std::shared_ptr<const Study> study)
    : RunningController(std::move(study)), plant_(firstStudy().plantAtStart()),
      noise_(runNoiseOf(firstStudy())), score_(emptyScoreFor(firstStudy())),
      dictionary_(regulator_.law().dictionarySize()) {
    applyDueEvents();
}

StepRecord Simulation::step() {
    assert(!diverged());
    retrain(Waiting::UntilDone);
    applyDueEvents();
    const PlantConditions& conditions = options_.plant;
    const StepRecord record =
        decide({plant_.measure(conditions, noise_), plant_.disturbances(conditions)}, ownSetpoint());
    plant_.advance(record.input, conditions, noise_);
    signals_ = plant_.trueSignals();
    finishStep(record);
    return record;
}

void Simulation::awaitRetraining(const Progress& progress) const {
    while (awaitsRetraining()) {
        progress.throwIfCancelled();
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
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
    run.handOver();
    run.regulator_.restart();
    run.firstStep_ = 0;
    run.eventsDone_ = steps() > 0 ? firstStudy().events.size() : eventsDone_;
    run.score_ = emptyScoreFor(study());
    run.emptyStrips_ = 0;
    run.diverged_ = false;
    // What was done to the simulated plant says nothing of the real one.
    Settings settings = settings_;
    for (const Setting& row : catalog()) {
        if (row.name.starts_with("plant.") && row.change == Change::Live) {
            settings.set(row.key, settingsOfTrainedPlant(study().settings).value(row.key));
        }
    }
    run.handedOverWith_ = std::make_shared<const Settings>(settings);
    run.adopt(settings);
    run.hasReadings_ = false;
    run.plant_ = firstStudy().plantAtStart();
    run.signals_ = run.plant_.trueSignals();
    run.beginPeriod();
    return run;
}

State Simulation::signalsOf(const State& readings) {
    State measured = plant_.takeReadings(conditioned(readings), !std::exchange(hasReadings_, true));
    signals_ = plant_.trueSignals();
    return measured;
}

void Simulation::passOver(const WatchedStep& step) {
    const State signals = signalsOf(step.measured);
    regulator_.passOver({signals, step.input, step.disturbances});
    retrainer_.observe({signals, step.input, regulator().disturbances()}, score_.lastTarget());
}

void Simulation::startBumpless(std::span<const WatchedStep> past) {
    std::vector<WatchedStep> signalled;
    for (const WatchedStep& step : past) {
        signalled.push_back({signalsOf(step.measured), step.input, step.disturbances});
    }
    takeOverFrom(signalled);
}

StepRecord Simulation::stepOn(const State& readings, const Disturbances& disturbances) {
    assert(supervisor_);
    const State measured = signalsOf(readings);
    if (steps() == 0) {
        // Only now is the state known from which the argument starts.
        beginPeriod();
    }
    applyDueEvents();
    const StepRecord record = decide({measured, disturbances}, ownSetpoint());
    finishStep(record);
    return record;
}

void Simulation::finishStep(const StepRecord& record) {
    completeStep();
    const Target& target = options_.target;
    const double outcome = signals_[study().tracked];
    const double span =
        target.swing.width() > 0 ? target.swing.width() : study().signalRanges[study().tracked].width();
    logStep(record, outcome, record.target != score_.lastTarget());
    // A real plant has not answered this step's target yet, so its reading is held against the one before.
    score_.add({record.step, record.target, supervisor_ ? record.target + record.error : outcome,
                record.input, span, study().calibration().inputLimits.width()},
               target);
    dictionary_ = record.dictionary;
    emptyStrips_ += record.action == StripAction::Empty ? 1 : 0;
    diverged_ = runawayState().has_value();
}

void Simulation::logStep(const StepRecord& record, double outcome, bool targetMoved) {
    const Calibration& calibration = study().calibration();
    const auto normOf = [&](const State& physical) {
        return regulator_.estimator().estimatesState()
                   ? 0
                   : length(calibration.scaling.scaled(physical), calibration.norm);
    };
    log_.observe({.done = {record.step,
                           record.target,
                           {record.input, record.action, 0,
                            record.demand.empty() ? record.input : record.demand.back()},
                           outcome},
                  .targetMoved = targetMoved,
                  .stateNorm = std::max(normOf(signals_), length(regulator_.lastState(), calibration.norm)),
                  .referenceNorm = normOf(record.reference),
                  .reading = record.state,
                  .reached = signals_,
                  .unfiltered = regulator_.filter().standsAside()},
                 options_.tracking);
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
        regulator_ = study().regulatorWith(*study().law);
        adopt(settings);
        log_ = {};
        beginPeriod();
    }
    archive.positive(options_.regulator.tuning.strip.sigma);
    archive.positive(options_.regulator.tuning.strip.gammaDelta);
    if (archive.format() < 4) {
        regulator_.replaceLaw(readEarlierLaw(archive, *study().lawKind, study().lawParts(study().pidGains)));
        regulator_.makeRoom(options_.regulator.tuning.learning);
    }
    regulator_.serialize(archive);
    plant_.serialize(archive);
    signals_ = plant_.trueSignals();
    archive.word(noise_.state);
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
