#include "core/design/tasks/design_choice.h"

#include "core/base/error.h"
#include "core/design/tasks/stage_build.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/older/behaviour.h"
#include "core/plant/data_generation.h"
#include "core/plant/target.h"
#include "core/settings/value.h"
#include "core/tuning/design_selection.h"
#include "core/tuning/model_selection.h"

namespace dl {
namespace {

enum class ObserverChoice { Auto, On, Off };

ObserverChoice observerChoice(const Settings& settings) {
    const auto asked = settings.choice<ObserverChoice>(Key::Observer);
    const bool ownStates =
        settings.usesDataFile() && (settings.count(Key::DataLags) > 0 || settings.flag(Key::DataVelocity));
    if (asked == ObserverChoice::On && ownStates) {
        refuseBecause(Key::Observer, "it finds the hidden states itself, and so cannot be on with past "
                                     "outputs (data.lags) or velocity (data.velocity).");
    }
    const bool declined = settings.text(Key::Preset) == "paper" ||
                          settings.chosen<bool>(Key::ReferenceShaping) == false || ownStates;
    return asked == ObserverChoice::Auto && declined ? ObserverChoice::Off : asked;
}

struct IdentificationTask {
    using Result = std::shared_ptr<const Identification>;

    std::shared_ptr<const TrainingData> data;
    std::size_t sensor;
    ModelChoice choice;

    bool operator==(const IdentificationTask&) const = default;

    Result run(Progress& progress) const {
        return std::make_shared<const Identification>(
            identifyPlant(*data, sensor, choice, levelsInside(data->states[sensor].values), progress));
    }
};

struct WholeStateFitTask {
    using Result = std::shared_ptr<const OneStepFit>;

    std::shared_ptr<const TrainingData> data;
    std::size_t tracked;

    bool operator==(const WholeStateFitTask&) const = default;

    Result run(const Progress& progress) const {
        progress.throwIfCancelled();
        std::vector<OneStepFit> fits = fitOneStepModels(*data, tracked, Sensing::WholeState, progress);
        return fits.empty() ? nullptr : std::make_shared<const OneStepFit>(std::move(fits.front()));
    }
};

/// Where a one-step model may serve.
enum class OneStepUse { Nowhere, WithoutObserver, Anywhere };

/// Which models to fit, and whether to run the observer on one.
struct ModelDecisionTask {
    struct Result {
        std::shared_ptr<const Identification> identification;
        bool usesObserver = false;
        std::shared_ptr<const OneStepFit> oneStep;
    };

    IdentificationTask identifying;
    std::size_t tracked; ///< among all states
    OneStepUse oneStepUse;
    ObserverChoice observer;
    ModelKind kind;
    bool insisted;
    bool mayBeThin;
    bool measuredPerfectly;
    bool triesWholeState;  ///< see showsWholeState
    bool acceptsTwoValues; ///< of the input, since a relay has no others
    bool seeksLoads;       ///< where no one-step model follows a file

    bool operator==(const ModelDecisionTask&) const = default;

    /// Whether the samples alone cannot teach the inverse.
    bool needsModel() const {
        const TrainingData& data = *identifying.data;
        return (mayBeThin && !excitationOf(data.wholeRecord()).isRich()) ||
               (!measuredPerfectly && hidesState(data));
    }

    /// Whether several sensors show the whole state after all, and only a polynomial could not follow them.
    bool showsWholeState(StageBuild& build, Progress& progress) const {
        const TrainingData& data = *identifying.data;
        if (!triesWholeState || oneStepUse != OneStepUse::Anywhere || observer != ObserverChoice::Auto ||
            insisted || measuredPerfectly || data.states.size() < 2 ||
            !excitationOf(data.wholeRecord()).isRich() || !hidesState(data)) {
            return false;
        }
        const WholeStateFitTask::Result fit =
            build.resultOf(WholeStateFitTask{identifying.data, tracked}, progress);
        return fit && fit->isUsable() &&
               !hidesState(data, fit->scaling, [&](const State& readings, double input) {
                   return fit->tested.model.next(readings, input);
               });
    }

    /// With the model of fixed structure alone.
    Result onStructure(bool samplesFail, StageBuild& build, Progress& progress) const {
        progress.report(0);
        const bool hides = (observer == ObserverChoice::Auto || kind == ModelKind::Auto) &&
                           (insisted || samplesFail || needsModel());
        const bool needed = observer == ObserverChoice::On || kind == ModelKind::Dynamic;
        std::shared_ptr<const Identification> found;
        try {
            found = needed || hides ? build.resultOf(identifying, progress) : nullptr;
        } catch (const InputError&) {
            // Rows that are too broken for a dynamic model may still serve one step at a time.
            if (needed || insisted) {
                throw;
            }
        }
        return {found, observer == ObserverChoice::On || (observer == ObserverChoice::Auto && hides &&
                                                          found && (insisted || found->isUsable()))};
    }

    Result run(StageBuild& build, Progress& progress) const {
        Result decided = showsWholeState(build, progress) ? Result() : onStructure(false, build, progress);
        const std::shared_ptr<const TrainingData>& data = identifying.data;
        const std::vector<double> levels = levelsInside(data->states[tracked].values);
        // A model without a structure needs a record that shows the plant everywhere.
        const Excitation excitation = excitationOf(data->wholeRecord());
        const bool mayObserve = oneStepUse == OneStepUse::Anywhere && observer != ObserverChoice::Off &&
                                data->states.size() <= kMaxOrder &&
                                (acceptsTwoValues ? !excitation.hasFewMoves() : excitation.isRich());
        if (const Identification* found = decided.identification.get(); mayObserve && found != nullptr) {
            if (const auto fit = oneStepModelInPlaceOf(*found, *data, levels, progress)) {
                return {decided.identification, true, fit};
            }
        }
        if (!decided.usesObserver && oneStepUse != OneStepUse::Nowhere) {
            decided.oneStep = build.resultOf(WholeStateFitTask{data, tracked}, progress);
            decided.usesObserver = mayObserve && !measuredPerfectly && !decided.identification &&
                                   decided.oneStep && decided.oneStep->isUsable() &&
                                   prefersObserver(decided.oneStep, data, levels, progress);
        }
        // A wandering load is a hidden state too, though too slow a one to show from row to row.
        if (seeksLoads && !decided.identification && decided.oneStep && !decided.oneStep->isUsable()) {
            if (Result loaded = onStructure(true, build, progress); loaded.usesObserver) {
                return loaded;
            }
        }
        return decided;
    }
};

OneStepUse oneStepUseOf(const ModelStage& model, const Settings& settings) {
    if (behaviourOf(settings).freeFormModel != FreeFormModel::OneStep) {
        return OneStepUse::Nowhere;
    }
    // These speak of the model of fixed structure, or need it.
    const bool needsStructure = model.modelChoice.order || model.modelChoice.delay ||
                                settings.choice<ModelKind>(Key::ModelKind) == ModelKind::Dynamic ||
                                (!model.data->disturbances.empty() && !behaviourOf(settings).refitsOneStep) ||
                                settings.chosen<bool>(Key::ReferenceShaping) == false;
    return needsStructure ? OneStepUse::WithoutObserver : OneStepUse::Anywhere;
}

/// Generated data may be known to hold the whole state exactly.
bool isMeasuredPerfectly(const ModelStage& model, const Settings& settings) {
    if (settings.usesDataFile()) {
        return false;
    }
    const Wiring wiring = wiringOf(*model.plant, settings);
    return wiring.sensors.size() == model.plant->states.size() && wiring.delay == 0 &&
           std::ranges::max(wiring.resolution) == 0 &&
           std::ranges::max(trainingConditionsOf(*model.plant, settings).sensorNoise) == 0;
}

} // namespace

bool fitsPlant(const Settings& settings) {
    return settings.usesDataFile() &&
           settings.chosen<std::string>(Key::PlantName).value_or(std::string(kFittedPlant)) == kFittedPlant;
}

void chooseDesign(ModelStage& model, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    const ObserverChoice observer = observerChoice(settings);
    const auto experiment = settings.choice<ExperimentKind>(Key::DataExperiment);
    // The paper's state has no room for a second signal, nor for what an actuator has yet to deliver.
    const bool calledFor = observer != ObserverChoice::Off &&
                           (!model.data->disturbances.empty() || model.actuator != Actuator());
    const ModelDecisionTask task{
        .identifying = {model.data, model.tracked % model.data->measuredStates, model.modelChoice},
        .tracked = model.tracked,
        .oneStepUse = oneStepUseOf(model, settings),
        .observer = observer,
        .kind = fitsPlant(settings) ? settings.choice<ModelKind>(Key::ModelKind) : ModelKind::OneStep,
        .insisted = model.modelChoice.order || model.modelChoice.delay || calledFor,
        .mayBeThin = model.fromFile || !settings.isAutomatic(Key::DataLevels) ||
                     experiment == ExperimentKind::Step || experiment == ExperimentKind::Relay,
        .measuredPerfectly = isMeasuredPerfectly(model, settings),
        .triesWholeState = behaviourOf(settings).provesRegion,
        .acceptsTwoValues = behaviourOf(settings).refitsOneStep && model.actuator.isRelay(),
        .seeksLoads =
            behaviourOf(settings).screensRecord && model.fromFile && observer == ObserverChoice::Auto};
    if (build.saved.usesObserver) {
        build.cache.keep(task, {build.saved.identification, *build.saved.usesObserver, build.saved.oneStep});
    }
    const ModelDecisionTask::Result decided = build.resultOf(task, build, progress);
    if (decided.identification) {
        build.cache.keep(task.identifying, decided.identification);
    }
    if (decided.oneStep && !decided.usesObserver) {
        build.cache.keep(WholeStateFitTask{model.data, model.tracked}, decided.oneStep);
    }
    if (decided.oneStep && decided.oneStep->tracked != model.tracked) {
        refuseBecause(Key::ReferenceState, "the saved model is of another signal.");
    }
    model.identification = decided.identification;
    model.oneStep = decided.oneStep;
    model.usesObserver = decided.usesObserver;
}

} // namespace dl
