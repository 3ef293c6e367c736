#include "core/control/shaper.h"

#include <utility>

namespace dl {

double Shaper::inputFor(const State& state, const State& next) const {
    const Reach reach = reachFrom(state);
    double along = 0;
    double squared = 0;
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        along += reach.direction[axis] * (next[axis] - reach.drift[axis]);
        squared += reach.direction[axis] * reach.direction[axis];
    }
    return along / squared;
}

LinearShaper Shaper::linearise(double target, Shaping shaping) const {
    constexpr double kStep = 1e-6;
    constexpr int kSettlingSteps = 300;
    // Local models settle elsewhere than their global fit does.
    State steady = steadyState(target);
    for (int step = 0; step < kSettlingSteps; ++step) {
        const State before = std::exchange(steady, shape(steady, {target}).reference);
        if (std::ranges::equal(before, steady,
                               [](double old, double now) { return std::abs(now - old) < kStep; })) {
            break;
        }
    }
    const auto shapedAt = [&](const State& state, Goal goal) {
        Shaped shaped = shape(state, goal);
        shaped.reference = shaping == Shaping::On ? shaped.reference : steadyState(goal.target);
        return shaped;
    };
    const Shaped centre = shapedAt(steady, {target});
    LinearShaper linear{steady,       centre.reference,
                        centre.input, !centre.clipped && allFinite(steady),
                        {},           std::vector<ShaperSlopes>(steady.size())};
    const auto differentiate = [&](const auto& movedBy, const auto& store) {
        const Shaped above = movedBy(kStep);
        const Shaped below = movedBy(-kStep);
        store(linear.input, (above.input - below.input) / (2 * kStep));
        for (std::size_t axis = 0; axis < steady.size(); ++axis) {
            store(linear.reference[axis], (above.reference[axis] - below.reference[axis]) / (2 * kStep));
        }
    };
    for (std::size_t axis = 0; axis < steady.size(); ++axis) {
        differentiate(
            [&](double offset) {
                State moved = steady;
                moved[axis] += offset;
                return shapedAt(moved, {target});
            },
            [](ShaperSlopes& slopes, double slope) { slopes.state.push_back(slope); });
    }
    differentiate([&](double offset) { return shapedAt(steady, {target + offset}); },
                  [](ShaperSlopes& slopes, double slope) { slopes.target = slope; });
    differentiate(
        [&](double offset) {
            return shapedAt(steady, {target, offset});
        },
        [](ShaperSlopes& slopes, double slope) { slopes.load = slope; });
    return linear;
}

} // namespace dl
