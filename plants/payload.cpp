// A geared motor that turns an arm, of which only the angle is read. A payload on the arm pulls it down with
// a force that depends on that angle.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant payloadPlant() {
    constexpr double kPeriod = 0.01;
    return {.name = "payload",
            .states = {{"speed", "rad/s"}, {"angle", "rad"}},
            .input = {"drive", ""},
            .constants = {{"payload", 0, ""}, {"top_speed", 12, "rad/s"}, {"lag", 0.15, "s", {0.005, 1e3}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<2>(state, kPeriod, [&](const Values<2>& x) {
                        return Values<2>{(c[1] * (u - c[0] * std::sin(x[1])) - x[0]) / c[2], x[0]};
                    });
                },
            .period = kPeriod,
            .inputRange = {-1, 1},
            .start = {0.0, 0.0},
            .disturbance = {0.0, 0.0},
            .sensors = {1},
            .sensorNoise = State(2, 0.002),
            .resolution = State(2, 0.0015),
            .delay = 1,
            .experiment = ExperimentKind::Feedback,
            .longestHold = 60,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 0.5 * (setpoint - x[1]) - 0.01 * x[0];
                         },
                         {-2.6, 2.6},
                         0.4},
            .tracked = 1,
            .levels = {0.5, -0.8, 1.3, 0, -1.3, 0.9}};
}

} // namespace dl
