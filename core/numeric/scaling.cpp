#include "core/numeric/scaling.h"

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

Disturbances Scaling::scaledDisturbances(Disturbances values) const {
    for (std::size_t index = 0; index < values.size(); ++index) {
        values[index] = disturbances[index].scaled(values[index]);
    }
    return values;
}

Scaling scalingFor(const TrainingData& data, ScalingMode mode) {
    const auto scaleOf = [&](const Signal& signal) {
        const Interval range = rangeOf(signal.values);
        return mode == ScalingMode::Auto ? AxisScale{range.middle(), range.width() / 2} : AxisScale();
    };
    Scaling scaling{.input = scaleOf(data.input)};
    std::ranges::transform(data.states, std::back_inserter(scaling.states), scaleOf);
    for (const Signal& signal : data.disturbances) {
        AxisScale& scale = scaling.disturbances.emplace_back(scaleOf(signal));
        // It may stand still in the steps that a loop is retrained on.
        scale.halfRange = scale.halfRange > 0 ? scale.halfRange : 1;
    }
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

State typicalMiss(std::span<const Sample> samples, const std::function<State(const Sample&)>& predict) {
    std::vector<std::vector<double>> misses(samples.front().next.size());
    for (const Sample& sample : samples) {
        const State predicted = predict(sample);
        for (std::size_t axis = 0; axis < misses.size(); ++axis) {
            misses[axis].push_back(std::abs(predicted[axis] - sample.next[axis]));
        }
    }
    State bound;
    for (std::vector<double>& sizes : misses) {
        std::ranges::nth_element(sizes, sizes.begin() + sizes.size() / 2);
        bound.push_back(2 * sizes[sizes.size() / 2]);
    }
    return bound;
}

} // namespace dl
