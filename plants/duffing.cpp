// The Duffing oscillator: a damped mass in a double well, pushed by a force.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant duffingPlant() {
    constexpr double kPeriod = 0.1;
    return {.name = "duffing",
            .states = {{"position", ""}, {"velocity", "1/s"}},
            .input = {"force", ""},
            .constants = {{"linear", 1}, {"cubic", 1}, {"damping", 0.2}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<2>(state, kPeriod, [&](const Values<2>& x) {
                        return Values<2>{x[1], c[0] * x[0] - c[1] * (x[0] * x[0] * x[0]) - c[2] * x[1] + u};
                    });
                },
            .period = kPeriod,
            .inputRange = {-4, 4},
            .start = {0.0, 0.0},
            .disturbance = {1e-3, 1e-3},
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 3 * (setpoint - x[0]) - x[1];
                         },
                         {-1.5, 1.5},
                         3},
            .levels = {1, 0, -1, 0.5, -0.5, 0}};
}

} // namespace dl
