// Two tanks in cascade: the pump fills the upper one, which drains into the lower.
#include "plants/tank_parts.h"

namespace dl {

Plant twoTankPlant() {
    constexpr double kPeriod = 20;
    return {.name = "two-tank",
            .states = {{"upper level", "m"}, {"lower level", "m"}},
            .input = {"pump", ""},
            .constants = tanks::constants({{"upper_outlet", 0.5}, {"lower_outlet", 0.5}}),
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<2>(state, kPeriod, [&, perArea = 1 / c[0]](const Values<2>& x) {
                        const double between = c[2] * tanks::drain(x[0]);
                        return Values<2>{(c[1] * u - between) * perArea,
                                         (between - c[3] * tanks::drain(x[1])) * perArea};
                    });
                },
            .period = kPeriod,
            .inputRange = {0, 1},
            .start = {0.2, 0.2},
            .disturbance = {2e-4, 2e-4},
            .longestHold = 19,
            .feedback = tanks::feedback({0.05, 0.45}),
            .tracked = 1,
            .levels = {0.2, 0.3, 0.15, 0.32, 0.25, 0.14}};
}

} // namespace dl
