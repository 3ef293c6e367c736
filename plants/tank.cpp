// One tank, filled by a pump and drained through a valve.
#include "plants/tank_parts.h"

namespace dl {

Plant tankPlant() {
    constexpr double kPeriod = 10;
    return {.name = "tank",
            .states = {{"level", "m"}},
            .input = {"pump", ""},
            .constants = tanks::constants({{"outlet", 0.5}}),
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<1>(state, kPeriod, [&, perArea = 1 / c[0]](const Values<1>& x) {
                        return Values<1>{(c[1] * u - c[2] * tanks::drain(x[0])) * perArea};
                    });
                },
            .period = kPeriod,
            .inputRange = {0, 1},
            .start = {0.2},
            .disturbance = {2e-4},
            .longestHold = 15,
            .feedback = tanks::feedback({0.05, 0.45}),
            .levels = {0.2, 0.3, 0.15, 0.35, 0.25, 0.12}};
}

} // namespace dl
