#include "core/plant/one_step_plant.h"

namespace dl {

State steadySignals(const RestingModel& model, const OneStepFit& fit, double level) {
    State state = model.steady.at(fit.scaling.states[fit.tracked].scaled(level)).state;
    state.resize(model.model.sensors());
    return fit.scaling.physical(state);
}

void moveAs(Plant& plant, const RestingModel& model, const OneStepFit& fit) {
    const auto shared = std::make_shared<const RestingModel>(model);
    const Scaling& scaling = fit.scaling;
    const std::size_t tracked = fit.tracked;
    const std::size_t sensors = model.model.sensors();
    if (sensors == model.model.states() && model.paths.empty()) {
        plant.advance = [shared, scaling](const State& state, double input,
                                          std::span<const double> /*constants*/) {
            return scaling.physical(shared->model.next(scaling.scaled(state), scaling.input.scaled(input)));
        };
    } else {
        // A plant keeps its hidden states from the second place on, and they must be 0 at rest.
        plant.advance = Dynamics([shared, scaling, tracked, sensors](const State& signals, double input,
                                                                     std::span<const double> /*constants*/,
                                                                     HiddenState& hidden) {
            const auto restAt = [&](const State& state) { return shared->steady.at(state[tracked]).state; };
            State state = scaling.scaled(signals);
            for (const State rest = restAt(state); state.size() < rest.size();) {
                state.push_back(rest[state.size()] + hidden.model[1 + state.size() - sensors]);
            }
            state = shared->model.next(state, scaling.input.scaled(input) + hidden.force);
            const State rest = restAt(state);
            hidden.model = {};
            std::transform(state.begin() + sensors, state.end(), rest.begin() + sensors,
                           hidden.model.begin() + 1, std::minus());
            state.resize(sensors);
            return scaling.physical(state);
        });
    }
    plant.steadyInput = [shared, scaling, tracked](const State& start) {
        return scaling.input.physical(shared->steady.at(scaling.scaled(start)[tracked]).input);
    };
    plant.start = steadySignals(model, fit, scaling.states[tracked].physical(model.steady.levels().clamp(0)));
    plant.delay = model.model.delay();
    plant.tracked = tracked;
    plant.paths = {model.sampledPaths(), scaling};
    plant.sensorNoise = plant.disturbance = plant.resolution = State(sensors, 0.0);
    for (std::size_t sensor = 0; sensor < sensors; ++sensor) {
        // The bound of a uniform error of that variance.
        const auto boundOf = [&](double variance) {
            return std::sqrt(3 * variance) * scaling.states[sensor].halfRange;
        };
        plant.sensorNoise[sensor] = boundOf(fit.fitted.noise.sensors[sensor]);
        plant.disturbance[sensor] = boundOf(fit.fitted.noise.states[sensor]);
    }
}

} // namespace dl
