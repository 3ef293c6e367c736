#include "core/simulation/simulation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/settings/stored_settings.h"
#include "core/settings/value.h"
#include "core/study/study_checks.h"

namespace dl {
Simulation::Simulation(std::shared_ptr<const Study> study)
    : study_(std::move(study)), loop_(closedLoopOf(*study_)) {
    adopt(study_->settings, 0);
    options_.regulator.tuning.strip =
        chooseStrip(*study_->analysis,
                    premisesOf({.argument = {.guesses = options_.guesses}, .startNorm = presentNorm()}),
                    settings_.chosen<double>(Key::Sigma), settings_.chosen<double>(Key::GammaDelta));
    beginPeriod();
    dictionary_ = study_->lawKind->isMethod ? loop_.regulator.law().kernels().size() : 0;
    applyDueEvents();
}

StepRecord Simulation::step() {
    applyDueEvents();
    StepRecord record;
    loop_.step(options_.target.at(steps()), options_.regulator, options_.plant, &record);
    judgeStep(record);
    return record;
}

void Simulation::runTo(std::size_t end, const Progress& progress) {
    while (steps() < end && !diverged()) {
        progress.throwIfCancelled();
        step();
    }
}

Simulation Simulation::handedOver() const {
    Simulation run = *this;
    run.loop_.regulator.restart();
    run.eventsDone_ = steps() > 0 ? study_->events.size() : eventsDone_;
    run.edits_.clear();
    run.score_ = {};
    run.emptyStrips_ = 0;
    run.log_ = {};
    run.plantChangedAt_.reset();
    run.diverged_ = false;
    // What was done to the simulated plant says nothing of the real one.
    Settings settings = settings_;
    for (const Setting& row : catalog()) {
        if (row.name.starts_with("plant.") && row.change == Change::Live) {
            settings.set(row.key, settingsOfTrainedPlant(study_->settings).value(row.key));
        }
    }
    run.handedOverWith_ = std::make_shared<const Settings>(settings);
    run.adopt(settings, 0);
    run.hasReadings_ = false;
    run.loop_.plant = plantAtStart(*study_);
    run.beginPeriod();
    return run;
}

State Simulation::signalsOf(const State& readings) {
    return loop_.plant.takeReadings(readings, !std::exchange(hasReadings_, true));
}

void Simulation::passOver(const WatchedStep& step) {
    loop_.regulator.passOver({signalsOf(step.measured), step.input});
}

void Simulation::startBumpless(std::span<const WatchedStep> past) {
    std::vector<WatchedStep> signalled;
    for (const WatchedStep& step : past) {
        signalled.push_back({signalsOf(step.measured), step.input});
    }
    loop_.regulator.startBumpless(signalled, options_.regulator);
}

StepRecord Simulation::stepOn(const State& readings) {
    const State measured = signalsOf(readings);
    if (steps() == 0) {
        // Only now is the state known from which the argument starts.
        beginPeriod();
    }
    applyDueEvents();
    StepRecord record;
    loop_.regulator.track({measured}, options_.target.at(steps()), options_.regulator, &record);
    judgeStep(record);
    return record;
}

void Simulation::judgeStep(const StepRecord& record) {
    const Target& target = options_.target;
    const double outcome = trueSignals()[study_->tracked()];
    const double span =
        target.swing.width() > 0 ? target.swing.width() : study_->signalRanges[study_->tracked()].width();
    logStep(record, outcome, record.target != score_.lastTarget());
    score_.add({record.step, record.target, outcome, record.input, span,
                study_->design().calibration().inputLimits.width()},
               target);
    dictionary_ = record.dictionary;
    emptyStrips_ += record.action == StripAction::Empty ? 1 : 0;
    diverged_ = runawayState().has_value();
}

void Simulation::logStep(const StepRecord& record, double outcome, bool targetMoved) {
    const Calibration& calibration = study_->design().calibration();
    const auto normOf = [&](const State& physical) {
        return study_->usesObserver() ? 0 : length(calibration.scaling.scaled(physical), calibration.norm);
    };
    log_.observe(
        {.done = {record.step, record.target, {record.input, record.action}, outcome},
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
        apply(study_->events[eventsDone_++].change);
    }
}

void Simulation::apply(const Assignment& change) {
    if (handedOverWith_ && change.name.starts_with("plant.")) {
        return;
    }
    Settings changed = settings_;
    changed.setText(change.name, change.text);
    adopt(std::move(changed), steps());
    beginPeriod();
    // Of several moves of one slider between two steps, only the last had any effect.
    if (!edits_.empty() && edits_.back().step == steps() && edits_.back().change.name == change.name) {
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
    options_ = runOptionsOf(*study_, settings);
    options_.regulator.tuning.strip = {settings.numberOr(Key::Sigma, before.sigma),
                                       settings.numberOr(Key::GammaDelta, before.gammaDelta)};
    settings_ = std::move(settings);
    loop_.regulator.makeRoom(options_.regulator.tuning.learning);
    if (!plantChangedAt_ && !handedOverWith_ &&
        !options_.plant.isCoveredBy(trainingConditionsOf(*study_->plant, study_->settings))) {
        plantChangedAt_ = step;
    }
}

TraceShape Simulation::traceShape() const {
    return {study_->data->states.size(), study_->estimator->hiddenValues()};
}

double Simulation::presentNorm() const {
    return length(loop_.regulator.estimator().peek({trueSignals()}).state,
                  study_->design().calibration().norm);
}

std::optional<std::size_t> Simulation::runawayState() const {
    const std::vector<std::size_t>& sensors = study_->wiring.sensors;
    for (std::size_t sensor = 0; sensor < sensors.size(); ++sensor) {
        if (!survivableRange(*study_, sensor).contains(state()[sensors[sensor]])) {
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
    const std::vector<std::size_t>& sensors = study_->wiring.sensors;
    const std::size_t sensor = std::ranges::find(sensors, *axis) - sensors.begin();
    return "The run diverged at step " + std::to_string(steps()) + ": " +
           (sensor < sensors.size() ? study_->data->states[sensor].name : study_->plant->states[*axis].name) +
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
    return request == study_->analysis->request
               ? study_->analysis
               : analysisOf(*study_, request, study_->analysis->evidence, progress);
}

Settings Simulation::replaySettings() const {
    Texts events;
    for (const Event& edit : edits_) {
        events.push_back(textOf(edit));
    }
    for (const Event& event : pendingEvents()) {
        events.push_back(textOf(event));
    }
    return study_->settings.with(Key::RunEvents, events);
}

void Simulation::transfer(Archive& archive) {
    Settings settings = settings_;
    transferSettings(archive, settings);
    archive.require(std::ranges::none_of(differingKeys(settings, study_->settings),
                                         [](Key key) { return setting(key).change != Change::Live; }),
                    "a setting of the run");
    if (archive.loading()) {
        adopt(settings, 0);
    }
    archive.positive(options_.regulator.tuning.strip.sigma);
    archive.positive(options_.regulator.tuning.strip.gammaDelta);
    if (archive.format() < 4) {
        loop_.regulator.replaceLaw(readEarlierLaw(archive, *study_->lawKind, lawPartsOf(*study_)));
        loop_.regulator.makeRoom(options_.regulator.tuning.learning);
    }
    loop_.regulator.transfer(archive);
    loop_.plant.transfer(archive);
    archive.word(loop_.noise.state);
    archive.count(eventsDone_, study_->events.size());
    archive.list(edits_, kMaxHistory, [&](Event& edit) {
        archive.count(edit.step, steps());
        archive.text(edit.change.name);
        archive.text(edit.change.text);
    });
    score_.transfer(archive);
    archive.count(dictionary_, kMaxCentres);
    archive.count(emptyStrips_, steps());
    if (archive.format() > 1) {
        log_.transfer(archive, steps());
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
    Simulation again(study_);
    again.eventsDone_ = study_->events.size();

    for (const Event& edit : edits_) {
        again.runTo(edit.step, Progress());
        again.apply(edit.change);
    }
    again.runTo(steps(), Progress());
    log_ = std::move(again.log_);
}

} // namespace dl
