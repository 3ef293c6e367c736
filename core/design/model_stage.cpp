#include "core/design/model_stage.h"

#include "core/base/error.h"
#include "core/design/tasks/design_choice.h"
#include "core/design/tasks/stage_build.h"
#include "core/model/diagnostics/hidden_state.h"
#include "core/model/one_step/one_step_fit.h"
#include "core/model/step_envelope.h"
#include "core/plant/target.h"
#include "core/settings/value.h"

namespace dl {
namespace {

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
    if (model.observesOneStep()) {
        return {.data = model.data, .oneStep = model.oneStep};
    }
    const auto kind = settings.choice<ModelKind>(Key::ModelKind);
    const bool dynamic =
        model.identification &&
        (kind == ModelKind::Dynamic ||
         (kind == ModelKind::Auto && (model.usesObserver || model.identification->isUsable())));
    return dynamic ? Measured{model.data, model.identification}
                   : Measured{model.data, nullptr, model.oneStep, behaviourOf(settings).recordNoise};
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

struct StepBoundsTask {
    using Result = std::shared_ptr<const StepBounds>;

    std::shared_ptr<const OneStepFit> fit;
    std::shared_ptr<const TrainingData> data;
    Interval inputLimits;
    bool mayHideState;

    bool operator==(const StepBoundsTask&) const = default;

    Result run() const {
        return mayHideState && hidesState(*data)
                   ? nullptr
                   : std::make_shared<const StepBounds>(stepBoundsOf(*fit, data->wholeRecord(), inputLimits));
    }
};

/// Whether the one-step model's state is all that was measured, and all that the plant is known to have.
bool modelsWholeState(const ModelStage& model) {
    // Fewer leave too few to hold out, and more for the kernels to learn than such a strip would let them.
    constexpr std::size_t kLeastRows = 420;
    const TrainingData& data = *model.data;
    const std::size_t states = data.states.size();
    const bool plantAgrees = model.plant->name == kFittedPlant ||
                             (!model.plant->advance.hasHiddenState() && model.wiring.delay == 0 &&
                              model.plant->states.size() == states);
    return model.oneStep && model.oneStep->fitted.model.isMeasuredWhole() && model.oneStep->isUsable() &&
           plantAgrees && states <= kMostGridAxes && states == data.measuredStates &&
           data.wholeRecord().rows() >= kLeastRows && data.disturbances.empty() &&
           std::ranges::none_of(data.states, [](const Signal& signal) { return signal.wrapPeriod > 0; });
}

} // namespace

ModelChoice modelChoiceOf(const Settings& settings) {
    const Behaviour behaviour = behaviourOf(settings);
    return {.order = settings.chosen<double>(Key::ModelOrder),
            .delay = settings.chosen<double>(Key::ModelDelay),
            .mayPredict = behaviour.fitsByPrediction,
            .seeksHysteresis = behaviour.seeksHysteresis,
            .prefersLags = behaviour.prefersLags,
            .heedsRelay = behaviour.heedsRelay,
            .weighsSteps = behaviour.weighsSteps,
            .forgivesFriction = behaviour.forgivesFriction};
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
    chooseDesign(model, build, progress);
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
    if (behaviourOf(settings).provesRegion && modelsWholeState(model)) {
        model.stepBounds = build.resultOf(StepBoundsTask{model.oneStep, model.data, model.inputLimits,
                                                         model.identification && !model.usesObserver});
        model.modelLeadsStrip = model.stepBounds != nullptr;
    }
    return model;
}

} // namespace dl
