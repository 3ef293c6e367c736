#include "plants/fitted_plant.h"

#include "core/model/diagnostics/sensor_noise.h"
#include "core/older/free_run_kernels.h"
#include "core/plant/model_plant.h"
#include "core/plant/one_step_plant.h"
#include "core/settings/value.h"

namespace dl {
namespace {

Plant plantBehind(const TrainingData& data, std::size_t states) {
    Plant plant{.name = std::string(kFittedPlant),
                .input = {data.input.name, data.input.unit},
                .period = data.sampleTime,
                .inputRange = rangeOf(data.input.values),
                .disturbance = State(states, 0.0)};
    for (const Signal& state : std::span(data.states).first(states)) {
        plant.states.push_back({state.name, state.unit});
    }
    return plant;
}

void measureDisturbances(Plant& plant, const TrainingData& data) {
    for (const Signal& signal : data.wholeRecord().disturbances) {
        plant.measured.push_back({{signal.name, signal.unit}, rangeOf(signal.values)});
    }
}

} // namespace

Plant identifiedPlant(const TrainingData& data, const Identification& found) {
    Plant plant = plantBehind(data.wholeRecord(), data.measuredStates);
    moveAs(plant, SampledModel(found.validation), found);
    plant.fit = found.fit;
    measureDisturbances(plant, data);
    return plant;
}

Plant oneStepPlant(const TrainingData& data, const OneStepFit& fit) {
    Plant plant = plantBehind(data.wholeRecord(), data.states.size());
    moveAs(plant, fit.tested, fit);
    plant.fit = fit.report;
    if (!fit.tested.paths.empty()) {
        measureDisturbances(plant, data);
    }
    return plant;
}

Plant freeRunKernelPlant(const TrainingData& data, RecordNoise noise, const Progress& progress) {
    const FreeRunKernelFit found = fitFreeRunKernels(data, progress);
    const Scaling& scaling = found.scaling;
    const std::vector<Sample> all = samplesOf(data, scaling);
    Plant plant = plantBehind(data, data.states.size());
    plant.advance = [model = found.model, scaling](const State& state, double input,
                                                   std::span<const double> /*constants*/) {
        return scaling.physical(model.next(scaling.scaled(state), scaling.input.scaled(input)));
    };
    plant.start = scaling.physical(std::ranges::min(all, {}, [](const Sample& sample) {
                                       return length(sample.state, Norm::Euclidean);
                                   }).state);
    plant.fit = found.report;
    if (noise == RecordNoise::Carried) {
        plant.disturbance = typicalMiss(
            all, [&](const Sample& sample) { return found.model.next(sample.state, sample.input); });
        for (std::size_t axis = 0; axis < data.states.size(); ++axis) {
            plant.disturbance[axis] *= scaling.states[axis].halfRange;
            plant.resolution.push_back(resolutionOf(data.states[axis].values));
        }
    }
    return plant;
}

Plant fittedPlant(const Settings& /*settings*/, const Measured* measured, const Progress& progress) {
    if (measured == nullptr) {
        refuseBecause(Key::PlantName, "a fitted plant needs a data file (data.file).");
    }
    return measured->identification != nullptr ? identifiedPlant(*measured->data, *measured->identification)
           : measured->oneStep                 ? oneStepPlant(*measured->data, *measured->oneStep)
                               : freeRunKernelPlant(*measured->data, measured->noise, progress);
}

} // namespace dl
