#include "plants/fitted_plant.h"

#include "core/identification/one_step_model.h"
#include "core/identification/sampled_model.h"
#include "core/identification/sensor_noise.h"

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

} // namespace

Plant identifiedPlant(const TrainingData& data, const Identification& found) {
    const SampledModel model(found.validation);
    const Scaling& scaling = found.scaling;
    const std::size_t tracked = found.tracked;
    Plant plant = plantBehind(data.wholeRecord(), data.measuredStates);
    plant.advanceHidden = [model, scaling, tracked](const State& state, ModelState& hidden, double input) {
        State signals = scaling.scaled(state);
        // The start and the disturbance set the signal itself, and the hidden state follows.
        hidden[0] += model.outputCurve().inverse(signals[tracked]) - model.linearOutput(hidden);
        hidden = model.next(hidden, model.inputCurve()(scaling.input.scaled(input)));
        signals[tracked] = model.output(hidden);
        for (const SideSensor& side : model.model().sides) {
            signals[side.signal] =
                side.keep * signals[side.signal] + side.forcing(hidden, model.linearOutput(hidden));
        }
        return scaling.physical(signals);
    };
    plant.steadyInput = [model, scaling, tracked](const State& start) {
        return scaling.input.physical(model.inputCurve().inverse(
            model.steadyInput(model.steadyStateAt(scaling.scaled(start)[tracked]))));
    };
    State centre(data.measuredStates, 0.0);
    const ModelState steady = model.steadyStateAt(0);
    for (const SideSensor& side : model.model().sides) {
        centre[side.signal] = Interval{-1, 1}.clamp(side.forcing(steady, steady[0]) / (1 - side.keep));
    }
    plant.start = scaling.physical(centre);
    plant.sensorNoise = found.noise;
    plant.resolution = found.resolution;
    plant.delay = model.delay();
    plant.tracked = tracked;
    plant.fit = found.fit;
    return plant;
}

Plant oneStepPlant(const TrainingData& data, RecordNoise noise, const Progress& progress) {
    const OneStepFit found = fitOneStepModel(data, progress);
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

} // namespace dl
