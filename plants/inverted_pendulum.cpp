// A pendulum held upright by a torque at its pivot. The angle is 0 at the top.
#include "core/plant/plant.h"
#include "plants/integration.h"

#include <numbers>

namespace dl {

Plant invertedPendulumPlant() {
    constexpr double kPeriod = 0.05;
    return {.name = "inverted-pendulum",
            .states = {{"angle", "rad"}, {"speed", "rad/s"}},
            .input = {"torque", "rad/s²"},
            .constants = {{"gravity", 9.81, "1/s²"}, {"friction", 0.5, "1/s"}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<2>(state, kPeriod, [&](const Values<2>& x) {
                        return Values<2>{x[1], c[0] * std::sin(x[0]) - c[1] * x[1] + u};
                    });
                },
            .period = kPeriod,
            .inputRange = {-15, 15},
            .start = {0.0, 0.0},
            .disturbance = {1e-3, 1e-3},
            .experiment = ExperimentKind::Feedback,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return -25 * (x[0] - setpoint) - 6 * x[1] - 9 * setpoint;
                         },
                         {-0.8, 0.8},
                         8},
            .operatingLimit =
                OperatingLimit{0, {-std::numbers::pi / 2, std::numbers::pi / 2}, "the pendulum fell"},
            .levels = {0.4, 0, -0.4, 0.2, -0.6, 0}};
}

} // namespace dl
