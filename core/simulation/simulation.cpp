#include "core/simulation/simulation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/settings/scenario.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// A state this many widths of the training data beyond them is not coming back.
constexpr double kRunawayWidths = 10;

} // namespace

Simulation::Simulation(std::shared_ptr<const Study> study)
    : study_(std::move(study)), regulator_(*study_->trained.controller, study_->shaper, study_->pidGains),
      state_(startOf(*study_->plant, study_->settings)),
      noise_(study_->settings.count(Key::Seed), RandomStream::RunNoise) {
    adopt(study_->settings);
    options_.regulator.tuning.strip =
        chooseStrip(*study_->analysis, premises(), settings_.chosen<double>(Key::Sigma),
                    settings_.chosen<double>(Key::GammaDelta));
    facts_.kernelController = options_.regulator.kind == ControllerKind::Kernel;
    dictionary_ = facts_.kernelController ? regulator_.controller().function().size() : 0;
}

StepRecord Simulation::step() {
    const std::vector<Event>& events = study_->events;
    while (eventsDone_ < events.size() && events[eventsDone_].step <= steps()) {
        apply(events[eventsDone_++].change);
    }
    const State measured = options_.plant.measure(state_, noise_);
    StepRecord record = regulator_.track(measured, options_.target.at(steps()), options_.regulator);
    state_ = options_.plant.advance(*study_->plant, state_, record.input, noise_);

    const std::size_t tracked = study_->tracked();
    const double dataWidth = study_->design().stateRanges()[tracked].width() *
                             study_->design().calibration().scaling.states[tracked].halfRange;
    const double swing = options_.target.swing.width();
    score_.add({record.step, record.target, state_[tracked], record.input, swing > 0 ? swing : dataWidth},
               options_.target);
    dictionary_ = record.dictionary;
    if (record.action == StripAction::Empty) {
        ++emptyStrips_;
        ++facts_.emptyStrips;
    }
    facts_.peakNorm = std::max(facts_.peakNorm, scaledNorm(measured));
    facts_.diverged = runawayState().has_value();
    return record;
}

void Simulation::change(Key key, const Value& value) {
    apply({setting(key).name, textOf(value)});
}

void Simulation::apply(const Assignment& change) {
    Settings changed = settings_;
    changed.setText(change.name, change.text);
    adopt(std::move(changed));
    // Of several moves of one slider between two steps, only the last had any effect.
    if (!edits_.empty() && edits_.back().step == steps() && edits_.back().change.name == change.name) {
        edits_.pop_back();
    }
    edits_.push_back({steps(), change});
}

void Simulation::adopt(Settings settings) {
    const StripTuning before = options_.regulator.tuning.strip;
    options_ = runOptionsOf(*study_, settings);
    options_.regulator.tuning.strip = {settings.numberOr(Key::Sigma, before.sigma),
                                       settings.numberOr(Key::GammaDelta, before.gammaDelta)};
    settings_ = std::move(settings);
    if (!facts_.plantChangedAt && !plantMatchesData(options_.plant)) {
        facts_.plantChangedAt = steps();
    }
    startNorm_ = scaledNorm(state_);
    facts_.peakNorm = 0;
    facts_.emptyStrips = 0;
}

bool Simulation::plantMatchesData(const PlantConditions& conditions) const {
    return conditions.isCoveredBy(trainingConditionsOf(*study_->plant, study_->settings));
}

double Simulation::scaledNorm(const State& state) const {
    const Calibration& calibration = study_->design().calibration();
    return length(calibration.scaling.scaled(state), calibration.norm);
}

std::optional<std::size_t> Simulation::runawayState() const {
    const State scaled = study_->design().calibration().scaling.scaled(state_);
    for (std::size_t axis = 0; axis < scaled.size(); ++axis) {
        const Interval data = study_->design().stateRanges()[axis];
        if (!Interval{data.at(-kRunawayWidths), data.at(1 + kRunawayWidths)}.contains(scaled[axis])) {
            return axis;
        }
    }
    return std::nullopt;
}

std::string Simulation::divergence() const {
    const std::optional<std::size_t> axis = runawayState();
    if (!diverged() || !axis) {
        return {};
    }
    return "The run diverged at step " + std::to_string(steps()) + ": " + study_->data->states[*axis].name +
           (std::isfinite(state_[*axis]) ? " reached " + roundedText(state_[*axis]) +
                                               ", more than ten times the training range away from the data."
                                         : " is no longer a finite number.");
}

Metrics Simulation::metrics() const {
    Metrics metrics = score_.metrics();
    metrics.dictionary = dictionary_;
    metrics.emptyStrips = emptyStrips_;
    if (diverged()) {
        metrics.settledErrorPercent = NAN;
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
    if (eventsDone_ < study_->events.size()) {
        facts.nextEventAt = study_->events[eventsDone_].step;
    }
    return facts;
}

Report Simulation::report(const Analysis& analysis) const {
    return dl::report(analysis, premises(), options_.regulator.tuning.strip, facts());
}

std::optional<std::size_t> Simulation::scheduledPlantChange(std::size_t end) const {
    Settings settings = settings_;
    for (const Event& event : std::span(study_->events).subspan(eventsDone_)) {
        settings.setText(event.change.name, event.change.text);
        if (event.step < end && !plantMatchesData(conditionsOf(*study_->plant, settings))) {
            return event.step;
        }
    }
    return std::nullopt;
}

Settings Simulation::replaySettings() const {
    Texts events;
    for (const Event& edit : edits_) {
        events.push_back(textOf(edit));
    }
    for (const Event& event : std::span(study_->events).subspan(eventsDone_)) {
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
        adopt(settings);
    }
    archive.positive(options_.regulator.tuning.strip.sigma);
    archive.positive(options_.regulator.tuning.strip.gammaDelta);
    regulator_.transfer(archive);
    archive.rawNumbers(state_);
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
    archive.require(facts_.diverged || allFinite(state_), "the plant's state");
}

} // namespace dl
