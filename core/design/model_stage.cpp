#include "core/design/model_stage.h"

#include "core/base/error.h"
#include "core/design/stage_build.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/plant/target.h"
#include "core/settings/value.h"
#include "core/tuning/model_selection.h"

namespace dl {
namespace {

enum class ObserverChoice { Auto, On, Off };
enum class ModelKind { Auto, Dynamic, OneStep };

bool fitsPlant(const Settings& settings) {
    return settings.usesDataFile() &&
           settings.chosen<std::string>(Key::PlantName).value_or(std::string(kFittedPlant)) == kFittedPlant;
}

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

/// Whether to identify a dynamic model, and whether to run the observer on it.
struct ModelDecisionTask {
    struct Result {
        std::shared_ptr<const Identification> identification;
        bool usesObserver = false;
    };

    IdentificationTask identifying;
    ObserverChoice observer;
    ModelKind kind;
    bool insisted;
    bool mayBeThin;
    bool measuredPerfectly;

    bool operator==(const ModelDecisionTask&) const = default;

    /// Whether the samples alone cannot teach the inverse.
    bool needsModel() const {
        const TrainingData& data = *identifying.data;
        return (mayBeThin && !excitationOf(data.wholeRecord()).isRich()) ||
               (!measuredPerfectly && hidesState(data));
    }

    Result run(StageBuild& build, Progress& progress) const {
        progress.report(0);
        const bool hides =
            (observer == ObserverChoice::Auto || kind == ModelKind::Auto) && (insisted || needsModel());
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
};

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

void decideOnModel(ModelStage& model, StageBuild& build, Progress& progress) {
    const Settings& settings = build.settings;
    const ObserverChoice observer = observerChoice(settings);
    const auto experiment = settings.choice<ExperimentKind>(Key::DataExperiment);
    // The paper's state has no room for a second signal, nor for what an actuator has yet to deliver.
    const bool calledFor = observer != ObserverChoice::Off &&
                           (!model.data->disturbances.empty() || model.actuator != Actuator());
    const ModelDecisionTask task{
        .identifying = {model.data, model.tracked % model.data->measuredStates, model.modelChoice},
        .observer = observer,
        .kind = fitsPlant(settings) ? settings.choice<ModelKind>(Key::ModelKind) : ModelKind::OneStep,
        .insisted = model.modelChoice.order || model.modelChoice.delay || calledFor,
        .mayBeThin = model.fromFile || !settings.isAutomatic(Key::DataLevels) ||
                     experiment == ExperimentKind::Step || experiment == ExperimentKind::Relay,
        .measuredPerfectly = isMeasuredPerfectly(model, settings)};
    if (build.saved.usesObserver) {
        build.cache.keep(task, {build.saved.identification, *build.saved.usesObserver});
    }
    const ModelDecisionTask::Result decided = build.resultOf(task, build, progress);
    if (decided.identification) {
        build.cache.keep(task.identifying, decided.identification);
    }
    model.identification = decided.identification;
    model.usesObserver = decided.usesObserver;
}

std::size_t trackedSignalOf(const ModelStage& model, const Settings& settings) {
    const std::size_t signals = model.data->states.size();
    std::size_t usual = 0;
    if (model.plant) {
        const std::vector<std::size_t> sensors = wiringOf(*model.plant, settings).sensors;
        usual = std::min<std::size_t>(std::ranges::find(sensors, model.plant->tracked) - sensors.begin(),
                                      std::min(sensors.size(), signals) - 1);
    }
    const std::size_t tracked = settings.countOr(Key::ReferenceState, usual + 1);
    if (tracked > signals) {
        refuseBecause(Key::ReferenceState, "there is no state " + std::to_string(tracked) +
                                               "; the number of measured states is " +
                                               std::to_string(signals) + ".");
    }
    return tracked - 1;
}

Measured basisOfFittedPlant(const ModelStage& model, const Settings& settings) {
    const auto kind = settings.choice<ModelKind>(Key::ModelKind);
    const bool dynamic =
        model.identification &&
        (kind == ModelKind::Dynamic ||
         (kind == ModelKind::Auto && (model.usesObserver || model.identification->isUsable())));
    return dynamic ? Measured{model.data, model.identification}
                   : Measured{model.data, nullptr, behaviourOf(settings).recordNoise};
}

Wiring wiringToData(const ModelStage& model, const Settings& settings) {
    const TrainingData& data = *model.data;
    Wiring wiring = wiringOf(*model.plant, settings);
    if (wiring.sensors.size() == data.measuredStates && data.measuredStates < data.states.size()) {
        wiring.lags = settings.count(Key::DataLags);
        wiring.velocityStep = !settings.flag(Key::DataVelocity) ? 0
                              : data.sampleTime > 0             ? data.sampleTime
                                                                : 1;
    }
    if (wiring.signalCount() != data.states.size()) {
        const bool chosen = !settings.texts(Key::PlantSensors).empty();
        refuseBecause(chosen ? Key::PlantSensors : Key::PlantName,
                      "the number of measured states is " + std::to_string(wiring.sensors.size()) +
                          " in the plant " + model.plant->name + ", but " +
                          std::to_string(data.states.size()) + " in the data." +
                          (chosen ? "" : " plant.sensors says which are measured."));
    }
    if (!data.disturbances.empty()) {
        wiring.replayed = data.whole ? data.whole : model.data;
        if (!fitsPlant(settings) && model.plant->measured.size() != data.disturbances.size()) {
            refuseBecause(Key::DataDisturbances, "the data have " + std::to_string(data.disturbances.size()) +
                                                     ", but the plant " + model.plant->name + " has " +
                                                     std::to_string(model.plant->measured.size()) + ".");
        }
    }
    return wiring;
}

struct RangesTask {
    struct Result {
        std::vector<Interval> signals;
        std::vector<Interval> disturbances;
        std::vector<double> levels;
    };

    ModelStage model; ///< without them

    bool operator==(const RangesTask&) const = default;

    Result run() const {
        Result found;
        for (const Signal& signal : model.data->states) {
            found.signals.push_back(rangeOf(signal.values));
        }
        for (const Signal& signal : model.data->wholeRecord().disturbances) {
            found.disturbances.push_back(rangeOf(signal.values));
        }
        const bool plantKnows = !model.fromFile &&
                                model.wiring.sensors[model.tracked] == model.plant->tracked &&
                                !model.plant->levels.empty();
        found.levels = plantKnows ? model.plant->levels : levelsForRecord(model);
        return found;
    }
};

} // namespace

ModelChoice modelChoiceOf(const Settings& settings) {
    return {settings.chosen<double>(Key::ModelOrder), settings.chosen<double>(Key::ModelDelay),
            behaviourOf(settings).fitsByPrediction};
}

std::vector<double> levelsForRecord(const ModelStage& model) {
    constexpr int kTried = 100;
    const Identification* found = model.identification.get();
    if (found == nullptr || found->judging != Judging::WholeRecord || found->tracked != model.tracked ||
        !found->isUsable()) {
        return levelsInside(model.data->states[model.tracked].values);
    }
    const SampledModel sampled(found->model);
    std::vector<double> all;
    std::vector<double> held;
    for (int index = 0; index <= kTried; ++index) {
        const double level = Interval{-1, 1}.at(static_cast<double>(index) / kTried);
        all.push_back(found->scaling.states[model.tracked].physical(level));
        if (std::abs(sampled.steadyInput(sampled.steadyStateAt(level))) <= 1) {
            held.push_back(all.back());
        }
    }
    return levelsInside(held.size() > kTried / 10 ? held : all);
}

ModelStage modelStageOf(const RecordStage& record, StageBuild& build, const PlantFactory& makePlant,
                        Progress& progress) {
    const Settings& settings = build.settings;
    ModelStage model{record};
    if (!fitsPlant(settings)) {
        model.plant = plantOf(build, {record.fromFile ? record.data : nullptr}, makePlant, progress);
    }
    model.tracked = trackedSignalOf(model, settings);
    model.modelChoice = modelChoiceOf(settings);
    model.actuator = actuatorOf(settings);
    decideOnModel(model, build, progress);
    if (!model.plant) {
        model.plant = plantOf(build, basisOfFittedPlant(model, settings), makePlant, progress);
    }
    model.wiring = wiringToData(model, settings);
    if (model.usesObserver && model.data->measuredStates != model.data->states.size()) {
        refuseBecause(Key::Observer, "it cannot be on with states that are made from past rows.");
    }
    model.inputLimits = inputLimitsOf(*model.plant, settings);
    model.limitsAreGiven = settings.isGiven(Key::InputMin) || settings.isGiven(Key::InputMax);
    model.conditions = trainingConditionsOf(*model.plant, settings);
    model.start = startOf(*model.plant, settings);
    RangesTask::Result ranges = build.resultOf(RangesTask{model});
    model.signalRanges = std::move(ranges.signals);
    model.disturbanceRanges = std::move(ranges.disturbances);
    model.automaticLevels = std::move(ranges.levels);
    return model;
}

} // namespace dl
