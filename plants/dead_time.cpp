// A mixing valve at the start of a long pipe: one lag behind a dead time almost as long.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant deadTimePlant() {
    constexpr double kPeriod = 0.25;
    return {.name = "dead-time",
            .states = {{"outlet", ""}},
            .input = {"valve", ""},
            .constants = {{"gain", 1}, {"lag", 5, "s", {0.1, 1e6}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<1>(state, kPeriod, [&](const Values<1>& x) {
                        return Values<1>{(c[0] * u - x[0]) / c[1]};
                    });
                },
            .period = kPeriod,
            .inputRange = {-1, 1},
            .start = {0.0},
            .disturbance = {0.0},
            .sensorNoise = {0.007},
            .delay = 16,
            .longestHold = 60,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 1.3 * setpoint - 0.3 * x[0];
                         },
                         {-0.7, 0.7},
                         0.4},
            .levels = {0.4, -0.3, 0.1, -0.45, 0.3, 0}};
}

} // namespace dl
