// Three tanks side by side, joined at the bottom. The pump fills the first and the last one drains.
#include "plants/tank_parts.h"

namespace dl {

Plant threeTankPlant() {
    constexpr double kPeriod = 20;
    return {.name = "three-tank",
            .states = {{"level 1", "m"}, {"level 2", "m"}, {"level 3", "m"}},
            .input = {"pump", ""},
            .constants = tanks::constants({{"valve_12", 0.46}, {"valve_23", 0.45}, {"outlet", 0.6}}),
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<3>(state, kPeriod, [&, perArea = 1 / c[0]](const Values<3>& x) {
                        const double first = c[2] * tanks::pipe(x[0] - x[1]);
                        const double second = c[3] * tanks::pipe(x[1] - x[2]);
                        return Values<3>{(c[1] * u - first) * perArea, (first - second) * perArea,
                                         (second - c[4] * tanks::drain(x[2])) * perArea};
                    });
                },
            .period = kPeriod,
            .inputRange = {0, 0.8},
            .start = {0.3, 0.19, 0.08},
            .disturbance = {2e-4, 2e-4, 2e-4},
            .longestHold = 19,
            .feedback = tanks::feedback({0.1, 0.55}),
            .levels = {0.3, 0.4, 0.22, 0.45, 0.35, 0.2}};
}

} // namespace dl
