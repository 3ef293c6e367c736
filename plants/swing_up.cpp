// A pendulum that a torque takes from hanging to upright, where it is unstable. Only the angle is read, and
// it is 0 at the bottom.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant swingUpPlant() {
    constexpr double kPeriod = 0.04;
    return {.name = "swing-up",
            .states = {{"angle", "rad"}, {"speed", "rad/s"}},
            .input = {"torque", "rad/s²"},
            .constants = {{"gravity", 9.81, "1/s²"}, {"friction", 0.5, "1/s"}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<2>(state, kPeriod, [&](const Values<2>& x) {
                        return Values<2>{x[1], u - c[0] * std::sin(x[0]) - c[1] * x[1]};
                    });
                },
            .period = kPeriod,
            .inputRange = {-15, 15},
            .start = {0.0, 0.0},
            .disturbance = {0.0, 0.0},
            .sensors = {0},
            .sensorNoise = State(2, 0.003),
            .experiment = ExperimentKind::Feedback,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 20 * (setpoint - x[0]) - 5 * x[1];
                         },
                         {-0.8, 3.7},
                         7},
            .levels = {1, 3.14, 2.2, 0, 3.14, 1.6}};
}

} // namespace dl
