#include "core/method/2_samples.h"

namespace dl {

Point Coordinates::omega(const State& state, const State& next) const {
    Point point(state.begin(), state.end());
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        point.push_back(usesIncrements() ? (next[axis] - state[axis]) / incrementScale[axis] : next[axis]);
    }
    return point;
}

Point Coordinates::halfSides(const State& ofState, const State& ofNext) const {
    Point sides(ofState.begin(), ofState.end());
    for (std::size_t axis = 0; axis < ofState.size(); ++axis) {
        sides.push_back(usesIncrements() ? (ofNext[axis] + ofState[axis]) / incrementScale[axis]
                                         : ofNext[axis]);
    }
    return sides;
}

double Coordinates::magnification(Norm norm) const {
    return length(State{1.0, usesIncrements() ? 1 / std::ranges::min(incrementScale) : 0.0}, norm);
}

Coordinates incrementCoordinates(std::span<const Sample> samples) {
    State largest(samples.front().state.size(), 0.0);
    for (const Sample& sample : samples) {
        for (std::size_t axis = 0; axis < largest.size(); ++axis) {
            largest[axis] = std::max(largest[axis], std::abs(sample.next[axis] - sample.state[axis]));
        }
    }
    // A state may differ between experiments and yet never move within one.
    std::ranges::replace(largest, 0.0, 1.0);
    return {largest};
}

std::vector<Row> inverseRows(std::span<const Sample> samples, const Coordinates& coordinates) {
    std::vector<Row> rows;
    rows.reserve(samples.size());
    for (const Sample& sample : samples) {
        rows.push_back(joined(coordinates.omega(sample.state, sample.next), State{sample.input}));
    }
    return rows;
}

} // namespace dl
