#include "core/data/scaling.h"

namespace dl {

State Scaling::scaled(const State& physical) const {
    State state = physical;
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        state[axis] = states[axis].scaled(state[axis]);
    }
    return state;
}

State Scaling::physical(const State& scaled) const {
    State state = scaled;
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        state[axis] = states[axis].physical(state[axis]);
    }
    return state;
}

Scaling scalingFor(const TrainingData& data, ScalingMode mode) {
    const auto scaleOf = [&](const Signal& signal) {
        const Interval range = rangeOf(signal.values);
        return mode == ScalingMode::Auto ? AxisScale{range.middle(), range.width() / 2} : AxisScale();
    };
    Scaling scaling{.input = scaleOf(data.input)};
    std::ranges::transform(data.states, std::back_inserter(scaling.states), scaleOf);
    return scaling;
}

std::vector<Sample> samplesOf(const TrainingData& data, const Scaling& scaling) {
    std::vector<Sample> samples;
    samples.reserve(data.rows());
    for (const std::size_t row : data.sampleRows()) {
        samples.push_back({scaling.scaled(data.stateAt(row)), scaling.input.scaled(data.input.values[row]),
                           scaling.scaled(data.stateAt(row + 1))});
    }
    return samples;
}

} // namespace dl
