// The speed of a small DC motor with viscous friction and air drag. It settles within about one period, so
// one input reaches any nearby speed and the theorem can be met.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant motorPlant() {
    constexpr double kPeriod = 0.3;
    return {.name = "motor",
            .states = {{"speed", "rad/s"}},
            .input = {"voltage", "V"},
            .constants = {{"drive", 90, "rad/(V·s²)"},
                          {"friction", 5, "1/s", {0, 50}},
                          {"drag", 0.01, "1/rad", {0, 0.5}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<1>(state, kPeriod, [&](const Values<1>& w) {
                        return Values<1>{c[0] * u - c[1] * w[0] - c[2] * w[0] * std::abs(w[0])};
                    });
                },
            .period = kPeriod,
            .inputRange = {-12, 12},
            .start = {0.0},
            .disturbance = {0.5},
            .feedback = {[](const State& /*state*/, double setpoint, std::span<const double> /*constants*/) {
                             return setpoint / 15;
                         },
                         {-100, 100},
                         5},
            .levels = {60, -60, 30, -30, 45, 0},
            .needsShaping = false};
}

} // namespace dl
