#include "core/design/retraining.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/design/findings/description.h"
#include "core/design/findings/one_step_description.h"
#include "core/design/loop_checks.h"
#include "core/design/run_options.h"
#include "core/design/saved_study.h"
#include "core/design/tasks/stage_build.h"
#include "core/model/diagnostics/judgement.h"
#include "core/model/fitting/structure_search.h"
#include "core/model/one_step/one_step_refit.h"
#include "core/older/stored_settings.h"
#include "core/plant/model_plant.h"
#include "core/plant/one_step_plant.h"
#include "core/tuning/model_selection.h"
#include "core/tuning/observer_tuning.h"
#include "core/tuning/one_step_tuning.h"

namespace dl {
namespace {

constexpr double kClearlyLessMisfit = 0.6;

double driftRowsFor(std::size_t hold) {
    return static_cast<double>(hold) / 8;
}

/// Never the first eighth, in which a dead time fills.
std::size_t firstJudgedRow(const TrainingData& record, std::size_t lastRows) {
    return record.rows() - std::min(lastRows, record.rows() * 7 / 8);
}

/// Whether the one model's lead stands once loads are allowed for.
bool leadsDespiteLoads(const Identification& proposed, const Identification& present,
                       const TrainingData& record, std::size_t hold, std::size_t lastRows = SIZE_MAX) {
    const auto errorOf = [&](const Identification& found) {
        return predictionErrorOf(found, record, firstJudgedRow(record, lastRows), driftRowsFor(hold));
    };
    return errorOf(proposed) < errorOf(present);
}

bool leadsDespiteLoads(const OneStepFit& proposed, const OneStepFit& present, const TrainingData& record,
                       std::size_t /*hold*/, std::size_t lastRows = SIZE_MAX) {
    // The logarithm of a ratio of likelihoods that chance does not reach.
    constexpr double kDecisive = 10;
    const std::size_t firstRow = firstJudgedRow(record, lastRows);
    return costDespiteLoads(proposed, record, firstRow) + kDecisive <
           costDespiteLoads(present, record, firstRow);
}

template <class Fit>
double misfitOn(const Fit& fit, const TrainingData& record, std::size_t hold,
                std::size_t lastRows = SIZE_MAX) {
    return unexplainedShare(fit, record, firstJudgedRow(record, lastRows), driftRowsFor(hold));
}

template <class Fit>
bool fitsClearlyBetter(const Fit& proposed, const Fit& present, const TrainingData& record,
                       std::size_t hold) {
    return misfitOn(proposed, record, hold) < kClearlyLessMisfit * misfitOn(present, record, hold) &&
           leadsDespiteLoads(proposed, present, record, hold);
}

/// A disturbance that hardly moved in the run has shown nothing new, and keeps its path.
Identification withUnseenPaths(Identification found, const Identification& old, const TrainingData& record) {
    for (std::size_t index = 0; index < record.disturbances.size(); ++index) {
        const double oldHalfRange = old.scaling.disturbances[index].halfRange;
        if (rangeOf(record.disturbances[index].values).width() > oldHalfRange / 2) {
            continue;
        }
        DisturbancePath path = old.model.paths[index];
        const auto unitOf = [&](const Identification& each) {
            return (path.entry == PathEntry::Input ? each.scaling.input : each.scaling.states[each.tracked])
                .halfRange;
        };
        path.gain *= unitOf(old) / unitOf(found) * found.scaling.disturbances[index].halfRange / oldHalfRange;
        for (Model* model : {&found.model, &found.tested, &found.validation}) {
            model->paths[index] = path;
        }
    }
    return found;
}

/// A rig's new model is the best guess at it, for the verdict's trials.
struct RefittedPlantTask {
    using Result = std::shared_ptr<const Plant>;

    Result before;
    std::shared_ptr<const Identification> found;
    std::shared_ptr<const OneStepFit> oneStep; ///< in its place

    bool operator==(const RefittedPlantTask&) const = default;

    Result run() const {
        Plant plant = *before;
        if (oneStep) {
            moveAs(plant, oneStep->fitted, *oneStep);
        } else {
            moveAs(plant, SampledModel(found->validation), *found);
        }
        return std::make_shared<const Plant>(std::move(plant));
    }
};

/// The study with the record and the model that `build` has saved.
std::shared_ptr<const Study> retrainedStudy(const Study& first, const RetrainedOn& recorded, StageBuild build,
                                            Progress& progress) {
    ModelStage model = static_cast<const ModelStage&>(first);
    model.data = build.saved.data;
    model.identification = build.saved.identification;
    model.oneStep = build.saved.oneStep;
    const auto firstPlant = first.retrained ? first.retrained->firstPlant : first.plant;
    model.retrained = {recorded.settings, recorded.source, first.tuned.hold, firstPlant};
    if (recorded.source == PlantSource::Real &&
        (model.oneStep ? first.plant->name == kFittedPlant : first.plant->advance.hasHiddenState())) {
        model.plant = build.resultOf(RefittedPlantTask{firstPlant, model.identification, model.oneStep});
        model.wiring.delay = model.plant->delay;
        model.conditions = trainingConditionsOf(*model.plant, first.settings);
        model.start = startOf(*model.plant, first.settings);
    }
    return studyOn(model, build, progress);
}

TuningTrial trialOnModelOf(const Study& study) {
    const auto& [limits, demands] = std::tie(study.inputLimits, study.demands);
    if (const OneStepFit* fit = study.oneStep.get()) {
        return oneStepTrial(*fit, limits, demands, oneStepHold(*fit, limits, demands));
    }
    const Identification& found = *study.identification;
    return modelTrial(found, limits, demands, identifiedHold(found, limits, demands), 1);
}

bool improvesOn(const Study& before, const Study& after, const Settings& inForce, const Progress& progress) {
    constexpr double kPeakTolerance = 1.15;
    constexpr double kClearlyBetter = 0.9;
    const RunOptions run = runOptionsOf(after, inForce);
    const std::optional<Robustness> margins = robustnessOnRecord(after, run);
    const std::optional<Robustness> promised = robustnessOnRecord(before, run);
    // A plant that never met the limit need not do so now.
    const double limit =
        std::max(inForce.number(Key::TuningSensitivity),
                 promised && promised->margins.stable ? promised->margins.sensitivityPeak : 0);
    if (after.findings.data || !margins || !margins->margins.stable ||
        margins->margins.sensitivityPeak > kPeakTolerance * limit) {
        return false;
    }
    const TuningTrial trial = trialOnModelOf(after);
    const auto costOf = [&](const Study& study) {
        const LawParts parts = study.lawParts();
        return trial.cost(study.regulatorWith(study.lawKind->isMethod ? *shaperLaw(parts) : *study.law), {},
                          progress);
    };
    return costOf(after) < kClearlyBetter * costOf(before);
}

/// The record with its new model, and what has changed.
struct ProposedModel {
    SavedResults results;
    std::string change;
};

std::optional<ProposedModel> newStructure(const RetrainingTask& task, Progress& progress) {
    const Identification& old = *task.study->identification;
    const TrainingData& record = *task.record;
    // The same order keeps the columns of the trace.
    ModelChoice choice = task.study->modelChoice;
    choice.order = old.model.structure.order;
    choice.delay.reset();
    const auto found = std::make_shared<const Identification>(withUnseenPaths(
        identifyPlant(record, old.tracked, choice, levelsInside(record.states[old.tracked].values), progress),
        old, record));
    if (!found->isUsable() || found->model.structure.order != old.model.structure.order ||
        !fitsClearlyBetter(*found, old, record, task.study->tuned.hold)) {
        return std::nullopt;
    }
    return ProposedModel{{.data = task.record, .identification = found}, describeChange(old, *found, record)};
}

std::optional<ProposedModel> newOneStepModel(const RetrainingTask& task, const Progress& progress) {
    const OneStepFit& old = *task.study->oneStep;
    const std::optional<OneStepFit> fit = refitted(old, *task.record, progress);
    if (!fit || !fitsClearlyBetter(*fit, old, *task.record, task.study->tuned.hold)) {
        return std::nullopt;
    }
    return ProposedModel{{.data = task.record, .oneStep = std::make_shared<const OneStepFit>(*fit)},
                         describeChange(old, *fit, *task.record)};
}

/// Whether the saved model has the states and the tracked signal of that study's.
bool isLikeModelOf(const Study& first, const SavedResults& saved) {
    if (first.oneStep) {
        return saved.oneStep && *saved.usesObserver && saved.oneStep->tracked == first.oneStep->tracked &&
               saved.oneStep->fitted.model.states() == first.oneStep->fitted.model.states() &&
               saved.oneStep->fitted.paths.size() == first.oneStep->fitted.paths.size();
    }
    return saved.observerModel && saved.identification->tracked == first.identification->tracked &&
           saved.identification->model.structure.order == first.identification->model.structure.order;
}

} // namespace

bool canRetrain(const TuningStage& stage) {
    return stage.observesStructure() || (stage.observesOneStep() && stage.behaviour.refitsOneStep);
}

double misfitOf(const TuningStage& stage, const TrainingData& record, std::size_t lastRows) {
    return stage.oneStep ? misfitOn(*stage.oneStep, record, stage.tuned.hold, lastRows)
                         : misfitOn(*stage.identification, record, stage.tuned.hold, lastRows);
}

std::optional<Retrained> retrain(const RetrainingTask& task, Progress& progress) {
    const Study& before = *task.study;
    try {
        validate(*task.record);
        const std::optional<ProposedModel> proposal =
            before.oneStep ? newOneStepModel(task, progress) : newStructure(task, progress);
        if (!proposal) {
            return std::nullopt;
        }
        const std::shared_ptr<const Study> after = retrainedStudy(
            before, {task.inForce, task.source}, {before.settings, {}, proposal->results}, progress);
        if (improvesOn(before, *after, task.inForce, progress)) {
            return Retrained{after, proposal->change};
        }
    } catch (const InputError&) {
        // Samples that admit no model are no reason to stop the loop.
        return std::nullopt;
    }
    return std::nullopt;
}

std::shared_ptr<const Study> withModelOf(const Study& retrained, const Study& first, Progress& progress) {
    return retrainedStudy(
        first, *retrained.retrained,
        {first.settings,
         retrained.cache,
         {.data = retrained.data, .identification = retrained.identification, .oneStep = retrained.oneStep}},
        progress);
}

void serializeRetrained(Archive& archive, std::shared_ptr<const Study>& study,
                        const std::shared_ptr<const Study>& first) {
    if (!archive.present(study != first)) {
        study = first;
        return;
    }
    Settings settings = archive.loading() ? Settings() : study->settings;
    SavedResults saved = archive.loading() ? SavedResults() : savedResultsOf(*study);
    RetrainedOn recorded = archive.loading() ? RetrainedOn() : *study->retrained;
    serializeStudy(archive, settings, saved);
    serializeSettings(archive, recorded.settings);
    archive.choice(recorded.source, PlantSource::Real);
    archive.require(canRetrain(*first) && isLikeModelOf(*first, saved) &&
                        runSurvives(settings, first->settings) &&
                        saved.data->states.size() == first->data->states.size() &&
                        saved.data->disturbances.size() == first->data->disturbances.size(),
                    "the retrained model");
    if (Progress progress; archive.loading()) {
        study = retrainedStudy(*first, recorded, {first->settings, {}, saved}, progress);
    }
}

bool foretellsBetter(const Study& proposed, const Study& present, const TrainingData& record,
                     std::size_t lastRows, Lead lead) {
    constexpr double kLessMisfit = 0.8;
    const std::size_t hold = present.tuned.hold;
    const double share = lead == Lead::Clear ? kClearlyLessMisfit : kLessMisfit;
    const auto misfitWith = [&](const Study& study) { return misfitOf(study, record, lastRows); };
    if (present.oneStep) {
        return misfitWith(proposed) < share * misfitWith(present) &&
               leadsDespiteLoads(*proposed.oneStep, *present.oneStep, record, hold, lastRows);
    }
    const double level = rangeOf(record.states[present.identification->tracked].values).middle();
    const auto loadErrorWith = [&](const Study& study) {
        return loadErrorOf(*study.identification, level, driftRowsFor(hold));
    };
    return misfitWith(proposed) * std::max(1.0, loadErrorWith(present) / loadErrorWith(proposed)) <
               share * misfitWith(present) &&
           leadsDespiteLoads(*proposed.identification, *present.identification, record, hold, lastRows);
}

} // namespace dl
