#include "core/design/study.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/control/estimators/direct_measurement.h"
#include "core/control/estimators/observer_estimator.h"
#include "core/control/shapers/model_shaper.h"
#include "core/design/automatic_levels.h"
#include "core/design/findings/record_findings.h"
#include "core/design/loop_checks.h"
#include "core/design/options.h"
#include "core/design/own_pid.h"
#include "core/design/targets.h"
#include "core/design/tuning_stage.h"
#include "core/model/diagnostics/sensor_noise.h"
#include "core/settings/lesson.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// A scheduled change that cannot be made is refused now, not in the middle of the run.
void validateEvents(const Study& study) {
    Settings settings = study.settings;
    for (const Event& event : study.events) {
        try {
            settings.setText(event.change.name, event.change.text);
            runOptionsOf(study, settings);
        } catch (const InputError& error) {
            refuseBecause(Key::RunEvents, "in " + inQuotes(textOf(event)) + ": " + error.what());
        }
    }
}

void takeRanges(Study& study, const Study& earlier) {
    for (const Signal& signal : study.data->wholeRecord().disturbances) {
        study.disturbanceRanges.push_back(rangeOf(signal.values));
    }
    if (study.data == earlier.data && study.plant == earlier.plant &&
        study.identification == earlier.identification && study.tracked() == earlier.tracked() &&
        !earlier.automaticLevels.empty()) {
        study.signalRanges = earlier.signalRanges;
        study.automaticLevels = earlier.automaticLevels;
        return;
    }
    for (const Signal& signal : study.data->states) {
        study.signalRanges.push_back(rangeOf(signal.values));
    }
    const bool plantKnows = !study.settings.usesDataFile() &&
                            study.wiring.sensors[study.tracked()] == study.plant->tracked &&
                            !study.plant->levels.empty();
    study.automaticLevels = plantKnows
                                ? study.plant->levels
                                : levelsForRecord(*study.data, study.tracked(), study.identification.get());
}

/// Whether the earlier study was tuned for the same record, limits, targets and wishes.
bool sameTuningTask(const Study& study, const Study& earlier) {
    const Settings& settings = study.settings;
    return earlier.tuned && earlier.trained.trainingSet && study.data == earlier.data &&
           study.identification == earlier.identification && study.observed == earlier.observed &&
           study.scheme() == earlier.scheme() &&
           (behaviourOf(settings).modelError == behaviourOf(earlier.settings).modelError ||
            !study.identification || study.identification->missed.empty()) &&
           inputLimitsOf(*study.plant, settings) == earlier.trainingSet().calibration().inputLimits &&
           agreeOn(Stage::Shaper, settings, earlier.settings) &&
           agreeOn(Stage::Plant, settings, earlier.settings) &&
           (settings.value(Key::ReferenceLevels) == earlier.settings.value(Key::ReferenceLevels) ||
            !tunesByTrial(study));
}

FeedForward feedForwardOf(const Study& study) {
    // The tracked sensor's noise has a claim on the jitter's budget too.
    constexpr double kShareOfJitter = 0.5;
    const Scaling& scaling = study.identification->scaling;
    const Interval limits = scaling.input.scaled(study.trainingSet().calibration().inputLimits);
    FeedForwardDemands demands{.jitter = kShareOfJitter * study.settings.number(Key::TuningJitter) / 100 *
                                         limits.width()};
    for (const Signal& signal : study.data->wholeRecord().disturbances) {
        demands.noise.push_back(whiteNoiseIn(signal.values) /
                                scaling.disturbances[demands.noise.size()].halfRange);
    }
    return feedForwardFor({study.observerModel->model(), study.tuned->weightsInForce(), limits}, demands);
}

void designWithObserver(Study& study, const Study& earlier, Progress& progress) {
    const bool sameTask = sameTuningTask(study, earlier);
    Progress tuning(progress, 0, 0.3);
    Progress training(progress, 0.3, 1);
    study.tuned = sameTask ? earlier.tuned : tuneWithObserver(study, tuning);
    study.observerModel =
        sameTask ? earlier.observerModel
                 : std::make_shared<const ObserverModel>(*study.identification, study.tuned->noise);
    if (sameTask && agreeOn(Stage::Design, study.settings, earlier.settings)) {
        study.trained = earlier.trained;
    } else {
        trainWithObserver(study, training);
    }
    const Calibration& calibration = study.trainingSet().calibration();
    const bool sameEstimator = earlier.estimator &&
                               study.trained.trainingSet == earlier.trained.trainingSet &&
                               behaviourOf(study.settings) == behaviourOf(earlier.settings);
    study.estimator = sameEstimator ? earlier.estimator
                                    : std::make_shared<const ObserverEstimator>(
                                          study.observerModel, calibration.scaling,
                                          behaviourOf(study.settings).prediction, feedForwardOf(study));
    study.shaper =
        earlier.shaper && study.trained.trainingSet == earlier.trained.trainingSet
            ? earlier.shaper
            : std::make_shared<const ModelShaper>(study.observerModel, calibration.scaling,
                                                  study.tuned->weightsInForce(), calibration.inputLimits);
}

void designWithoutObserver(Study& study, const Study& earlier, Progress& progress) {
    const Settings& settings = study.settings;
    if (earlier.trained.trainingSet && !earlier.observerModel && study.data == earlier.data &&
        agreeOn(Stage::Design, settings, earlier.settings) &&
        inputLimitsOf(*study.plant, settings) == earlier.trainingSet().calibration().inputLimits) {
        study.trained = earlier.trained;
    } else {
        Progress training(progress, 0, 0.7);
        training.report(0);
        study.trained = train(study.data, trainingOptionsOf(study), training);
    }
    study.estimator =
        std::make_shared<const DirectMeasurement>(study.trainingSet().calibration().scaling, study.tracked());
    const bool sameTask =
        study.trained.trainingSet == earlier.trained.trainingSet && sameTuningTask(study, earlier);
    if (sameTask && earlier.shaper) {
        study.tuned = earlier.tuned;
        study.shaper = earlier.shaper;
        return;
    }
    progress.report(0.7);
    const LocalShaper fitted(
        study.trainingSet(),
        {.tracked = study.tracked(), .neighbours = settings.count(Key::ShaperNeighbours)}, progress);
    study.tuned = sameTask ? earlier.tuned : tuneWithoutObserver(study, fitted, progress);
    study.shaper = std::make_shared<const LocalShaper>(fitted, study.tuned->costs);
}

} // namespace

Regulator Study::regulatorWith(const Law& chosen) const {
    RegulatorUnits units = unitsOf(trainingSet(), shaper->tracked());
    units.disturbanceRanges = disturbanceRanges;
    return {std::move(units), *estimator, shaper, chosen};
}

std::size_t mostEstimatedSamples(const Settings& settings) {
    // More would slow each step and teach nothing new, since neighbouring estimates are much alike.
    return std::min<std::size_t>(3600, settings.count(Key::DataMaxSamples));
}

std::shared_ptr<const TrainingData> estimatedData(const Study& study, const Progress& progress) {
    progress.throwIfCancelled();
    TrainingData data =
        study.observerModel->estimatedRecord(*study.data, mostEstimatedSamples(study.settings), progress);
    try {
        validate(data);
    } catch (const InputError& fault) {
        refuseBecause(Key::Observer,
                      std::string("the states that it estimates from this record are of no use. ") +
                          fault.what());
    }
    return std::make_shared<const TrainingData>(std::move(data));
}

std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const Study& earlier) {
    // A faulty lesson or PID is refused before any work.
    lessonSteps(settings);
    lessonControls(settings);
    validatePid(settings);
    std::vector<Event> events = scheduledEvents(settings);
    Progress gathering(progress, 0, 0.6);
    Study study = gatherData(settings, makePlant, gathering, earlier);
    study.events = std::move(events);
    takeRanges(study, earlier);
    return completeStudy(std::move(study), progress, earlier);
}

std::shared_ptr<const Study> completeStudy(Study study, Progress& progress, const Study& earlier) {
    const Settings& settings = study.settings;
    Progress designing(progress, 0.6, 0.95);
    (*study.observed ? designWithObserver : designWithoutObserver)(study, earlier, designing);
    if (study.retrained) {
        study.tuned->hold = study.retrained->hold;
    }

    const bool sameLoop =
        study.shaper == earlier.shaper && behaviourOf(settings) == behaviourOf(earlier.settings);
    study.method = sameLoop ? earlier.method : lawKinds().front().make(lawPartsOf(study));
    const bool sameGround = earlier.analysis && study.trained.trainingSet == earlier.trained.trainingSet &&
                            study.plant == earlier.plant && study.tracked() == earlier.tracked() &&
                            agreeOn(Stage::Plant, settings, earlier.settings);
    if (!sameGround) {
        progress.report(0.95);
    }
    const Evidence evidence = sameGround ? earlier.analysis->evidence : evidenceOf(study, progress);
    study.findings =
        sameGround ? earlier.findings
                   : RecordFindings{plantMisfitOf(study), faultOfData(study), doubtOnRoles(*study.data)};

    const RunOptions run = runOptionsOf(study, settings);
    validateEvents(study);
    if (!sameGround || study.validation != earlier.validation ||
        settings.value(Key::ReferenceLevels) != earlier.settings.value(Key::ReferenceLevels)) {
        study.findings.warnings = warningsOnRecord(study, run.target.range());
    }
    const AnalysisRequest request = analysisRequestOf(study, run);
    if (earlier.analysis && sameLoop && sameGround && request == earlier.analysis->request) {
        study.analysis = earlier.analysis;
    } else {
        progress.report(0.95);
        study.analysis = analysisOf(study, request, evidence, progress);
    }
    study.trials = std::make_shared<TrialCache>();
    study.lawKind = &lawKindOf(settings);
    if (study.lawKind->needsPidGains) {
        const bool sameTask =
            earlier.pidGains && study.trained.trainingSet == earlier.trained.trainingSet &&
            sameTuningTask(study, earlier) && behaviourOf(settings).pidTuning != PidTuning::Plain &&
            agreeOnPid(settings, earlier.settings) &&
            settings.value(Key::ReferenceLevels) == earlier.settings.value(Key::ReferenceLevels);
        study.pidGains = sameTask ? earlier.pidGains : pidGainsFor(study, run.target, progress);
    }
    study.law = study.lawKind->isMethod ? study.method : study.lawKind->make(lawPartsOf(study));
    const bool sameLaw = sameLoop && study.lawKind == earlier.lawKind && study.pidGains == earlier.pidGains &&
                         study.identification == earlier.identification;
    study.preview =
        sameLaw ? earlier.preview : std::make_shared<const PreviewFilter>(previewFilterOf(study, progress));
    study.robustness = sameLaw && sameGround ? earlier.robustness : std::make_shared<RobustnessCache>();
    return std::make_shared<const Study>(std::move(study));
}

} // namespace dl
