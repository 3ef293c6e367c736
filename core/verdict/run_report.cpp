#include "core/verdict/run_report.h"

#include "core/design/loop_checks.h"
#include "core/design/pid_gains.h"
#include "core/design/requirements.h"
#include "core/method/3_5_algorithm_1.h"
#include "core/run/simulation.h"
#include "core/settings/value.h"
#include "core/verdict/settings_trial.h"

namespace dl {
namespace {

enum class Changes { OfPlant, All };

/// A new run without those changes, whether they were made by hand or are scheduled.
Fix takingBack(const Simulation& simulation, Changes which) {
    const auto isMeant = [&](std::string_view name) {
        return which == Changes::All || name.starts_with("plant.");
    };
    const Study& study = simulation.firstStudy();
    const Settings first = settingsOfTrainedPlant(study.settings);
    Fix fix{which == Changes::All ? "Start again without the changes" : "Start again with the trained plant",
            {},
            Destination::NewRun};
    for (const Key key : differingKeys(simulation.settings(), first)) {
        if (isMeant(setting(key).name)) {
            fix.changes.push_back({setting(key).name, textOf(first.value(key))});
        }
    }
    Texts kept;
    for (const Event& event : study.events) {
        if (!isMeant(event.change.name)) {
            kept.push_back(textOf(event));
        }
    }
    if (kept.size() < study.events.size()) {
        fix.changes.push_back({setting(Key::RunEvents).name, textOf(Value(kept))});
    }
    return fix;
}

} // namespace

Settings settingsToTry(const Simulation& simulation) {
    return settingsToTry(simulation.settings(), simulation.options().regulator.tuning.strip);
}

LoopFacts loopFactsOf(const Study& study, const RunOptions& options) {
    const PlantConditions recorded = study.recordedConditions();
    const bool tuned = study.lawKind->needsPidGains
                           ? study.behaviour.pidTuning == PidTuning::Trial && !hasOwnPid(study.settings)
                           : study.tunesByTrial && study.settings.flag(Key::TuningRehearsal);
    return {.robustness = robustnessUnder(study, options),
            .sensitivityLimit = tuned ? study.settings.number(Key::TuningSensitivity) : INFINITY,
            .learns =
                study.law->traits().learns && options.regulator.tuning.learning.mode != LearningMode::Frozen,
            .actuatorGain =
                options.plant.actuatorGain / (recorded.actuatorGain > 0 ? recorded.actuatorGain : 1),
            .otherDynamics = options.plant.constants != recorded.constants,
            .followsProfile = options.target.kind == TargetKind::Profile};
}

RunFacts factsOf(const Simulation& simulation) {
    const Study& study = simulation.study();
    const Signal& tracked = study.data->states[study.tracked];
    const OnlineEstimates& online = simulation.regulator().law().inverse().estimates();
    RunFacts facts{
        .law = study.lawKind,
        .keepsStrip = study.law->traits().keepsStrip,
        .shaperStabilises =
            study.shaper->stabilises() || study.lawKind->needsPidGains || !study.shapesReference,
        .wording = {tracked.name, tracked.unit, study.data->sampleTime, study.tracked,
                    study.trackedScale().halfRange},
        .loop = loopFactsOf(study, simulation.options()),
        .plantChangedAt = simulation.plantChangedAt(),
        .findings = &study.findings,
        .trial = [&simulation] { return simulation.study().trials->find(settingsToTry(simulation)); },
        .periods = simulation.periods(),
        .online = {online.delta(), online.gammaStar(), online.gammaG()},
        .dictionaryFull = simulation.metrics().dictionary >= kMaxCentres,
        .diverged = simulation.diverged(),
        .model = {simulation.retrainer().check(), canRetrain(study), retrainsItself(simulation.settings()),
                  simulation.retrainer().canUndo() ? std::optional(simulation.retrainer().changes().back())
                                                   : std::nullopt},
        .pausedLearning =
            pausedLearningOf(simulation.regulator(), simulation.options().regulator.tuning.learning),
        .settings = &simulation.settings(),
        .withoutPlantChanges = [&simulation] { return takingBack(simulation, Changes::OfPlant); },
        .withoutAnyChanges = [&simulation] { return takingBack(simulation, Changes::All); }};
    if (!simulation.pendingEvents().empty()) {
        facts.nextEventAt = simulation.pendingEvents().front().step;
    }
    if (needsResponseForecast(simulation.settings())) {
        facts.study = &study;
        facts.trip = tripLimitsOf(simulation.settings());
    }
    return facts;
}

Report reportSoFar(const Simulation& simulation, const Analysis& analysis) {
    return report(analysis, simulation.premises(), simulation.options().regulator.tuning.strip,
                  factsOf(simulation));
}

Report reportOn(const Simulation& simulation, const Progress& progress) {
    RunFacts facts = factsOf(simulation);
    facts.trial = [&] { return trialOf(simulation.study(), settingsToTry(simulation), progress); };
    return report(*simulation.currentAnalysis(progress), simulation.premises(),
                  simulation.options().regulator.tuning.strip, facts);
}

} // namespace dl
