#include "core/simulation/simulation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/settings/stored_settings.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// A state this many widths of the training data beyond them is not coming back.
constexpr double kRunawayWidths = 10;

} // namespace

Simulation::Simulation(std::shared_ptr<const Study> study)
    : study_(std::move(study)), regulator_(*study_->trained.controller, study_->shaper, study_->sensing,
                                           study_->pidGains.value_or(PidGains())),
      plant_(*study_->plant, study_->wiring, startOf(*study_->plant, study_->settings)),
      noise_(study_->settings.count(Key::Seed), RandomStream::RunNoise) {
    adopt(study_->settings, 0);
    startNorm_ = presentNorm();
    options_.regulator.tuning.strip =
        chooseStrip(*study_->analysis, premises(), settings_.chosen<double>(Key::Sigma),
                    settings_.chosen<double>(Key::GammaDelta));
    facts_.kernelController = options_.regulator.kind == ControllerKind::Kernel;
    dictionary_ = facts_.kernelController ? regulator_.controller().function().size() : 0;
    applyDueEvents();
}

StepRecord Simulation::step() {
    applyDueEvents();
    const State measured = plant_.measure(options_.plant, noise_);
    StepRecord record = regulator_.track(measured, options_.target.at(steps()), options_.regulator);
    plant_.advance(record.input, options_.plant, noise_);

    const std::size_t tracked = study_->tracked();
    const double swing = options_.target.swing.width();
    score_.add({record.step, record.target, trueSignals()[tracked], record.input,
                swing > 0 ? swing : study_->signalRanges[tracked].width(),
                study_->design().calibration().inputLimits.width()},
               options_.target);
    dictionary_ = record.dictionary;
    if (record.action == StripAction::Empty) {
        ++emptyStrips_;
        ++facts_.emptyStrips;
    }
    facts_.peakNorm =
        std::max(facts_.peakNorm, length(regulator_.lastState(), study_->design().calibration().norm));
    facts_.diverged = runawayState().has_value();
    return record;
}

void Simulation::change(Key key, const Value& value) {
    apply({steps(), {setting(key).name, textOf(value)}});
}

void Simulation::applyDueEvents() {
    while (!pendingEvents().empty() && pendingEvents().front().step <= steps()) {
        apply({steps(), study_->events[eventsDone_++].change});
    }
}

void Simulation::apply(const Event& event) {
    const auto argument = [this] {
        return std::tuple(options_.regulator.tuning.strip, options_.guesses, analysisRequest());
    };
    const auto before = argument();
    Settings changed = settings_;
    changed.setText(event.change.name, event.change.text);
    adopt(std::move(changed), event.step);
    // What the run has shown against the guarantee stands until the guarantee itself is a different one.
    if (argument() != before) {
        startNorm_ = presentNorm();
        facts_.peakNorm = 0;
        facts_.emptyStrips = 0;
    }
    // Of several moves of one slider between two steps, only the last had any effect.
    if (!edits_.empty() && edits_.back().step == event.step &&
        edits_.back().change.name == event.change.name) {
        edits_.pop_back();
    }
    edits_.push_back(event);
}

void Simulation::adopt(Settings settings, std::size_t step) {
    const StripTuning before = options_.regulator.tuning.strip;
    options_ = runOptionsOf(*study_, settings);
    options_.regulator.tuning.strip = {settings.numberOr(Key::Sigma, before.sigma),
                                       settings.numberOr(Key::GammaDelta, before.gammaDelta)};
    settings_ = std::move(settings);
    if (!facts_.plantChangedAt &&
        !options_.plant.isCoveredBy(trainingConditionsOf(*study_->plant, study_->settings))) {
        facts_.plantChangedAt = step;
    }
}

TraceShape Simulation::traceShape() const {
    return {study_->data->states.size(), study_->sensing ? study_->design().calibration().states() + 1 : 0};
}

double Simulation::presentNorm() const {
    return length(regulator_.stateFor(trueSignals()), study_->design().calibration().norm);
}

std::optional<std::size_t> Simulation::runawayState() const {
    const std::vector<std::size_t>& sensors = study_->wiring.sensors;
    for (std::size_t sensor = 0; sensor < sensors.size(); ++sensor) {
        const Interval data = study_->signalRanges[sensor];
        if (!Interval{data.at(-kRunawayWidths), data.at(1 + kRunawayWidths)}.contains(
                state()[sensors[sensor]])) {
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
    const AnalysisRequest request = analysisRequest();
    return request == study_->analysis->request
               ? study_->analysis
               : std::make_shared<const Analysis>(
                     analyse(study_->trained.design, *study_->shaper, request, progress));
}

RunFacts Simulation::facts() const {
    RunFacts facts = facts_;
    facts.dictionaryFull = dictionary_ >= kMaxCentres;
    const OnlineEstimates& online = regulator_.controller().estimates();
    facts.online = {online.delta(), online.gammaStar(), online.gammaG()};
    facts.plantMisfit = study_->plantMisfit;
    if (!pendingEvents().empty()) {
        facts.nextEventAt = pendingEvents().front().step;
    }
    return facts;
}

Report Simulation::report(const Analysis& analysis) const {
    return dl::report(analysis, premises(), options_.regulator.tuning.strip, facts());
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
    regulator_.transfer(archive);
    plant_.transfer(archive);
    archive.word(noise_.state);
    archive.count(eventsDone_, study_->events.size());
    archive.list(edits_, kMaxHistory, [&](Event& edit) {
        archive.count(edit.step, steps());
        archive.text(edit.change.name);
        archive.text(edit.change.text);
    });
    score_.transfer(archive);
    archive.count(dictionary_, kMaxCentres);
    archive.count(emptyStrips_, steps());
    archive.rawNumbers({&startNorm_, 1});
    archive.rawNumbers({&facts_.peakNorm, 1});
    archive.count(facts_.emptyStrips, steps());

    bool plantChanged = facts_.plantChangedAt.has_value();
    std::size_t changedAt = facts_.plantChangedAt.value_or(0);
    archive.flag(plantChanged);
    archive.count(changedAt, steps());
    facts_.plantChangedAt = plantChanged ? std::optional(changedAt) : std::nullopt;
    facts_.diverged = steps() > 0 && runawayState().has_value();
    archive.require(facts_.diverged || allFinite(state()), "the plant's state");
}

} // namespace dl
