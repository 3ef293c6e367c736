#include "core/plant/model_plant.h"

namespace dl {

State steadySignals(const SampledModel& model, const Identification& found, double level) {
    State signals(found.scaling.states.size(), found.scaling.states[found.tracked].scaled(level));
    const ModelState steady = model.steadyStateAt(signals[found.tracked]);
    for (const SideSensor& side : model.model().sides) {
        signals[side.signal] = Interval{-1, 1}.clamp(side.forcing(steady, steady[0]) / (1 - side.keep));
    }
    return found.scaling.physical(signals);
}

void moveAs(Plant& plant, const SampledModel& model, const Identification& found) {
    const Scaling& scaling = found.scaling;
    const std::size_t tracked = found.tracked;
    plant.advance = Dynamics([model, scaling, tracked](const State& state, double input,
                                                       std::span<const double>, HiddenState& rest) {
        auto& [hidden, force] = rest;
        State signals = scaling.scaled(state);
        // The start and the disturbance set the signal itself, and the hidden state follows.
        hidden[0] += model.outputCurve().inverse(signals[tracked]) - model.linearOutput(hidden);
        hidden = model.next(hidden, model.inputCurve()(scaling.input.scaled(input)), force);
        signals[tracked] = model.output(hidden);
        for (const SideSensor& side : model.model().sides) {
            signals[side.signal] =
                side.keep * signals[side.signal] + side.forcing(hidden, model.linearOutput(hidden));
        }
        return scaling.physical(signals);
    });
    plant.steadyInput = [model, scaling, tracked](const State& start) {
        return scaling.input.physical(model.inputCurve().inverse(
            model.steadyInput(model.steadyStateAt(scaling.scaled(start)[tracked]))));
    };
    plant.start = steadySignals(model, found, scaling.states[tracked].centre);
    plant.sensorNoise = found.noise;
    plant.resolution = found.resolution;
    plant.delay = model.delay();
    plant.hysteresis = model.model().hysteresis.times(scaling.input.halfRange);
    plant.tracked = tracked;
    plant.paths = {{model.paths().begin(), model.paths().end()}, scaling};
}

} // namespace dl
