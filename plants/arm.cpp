// A hinged arm that a propeller lifts. Thrust grows with the square of its speed, the arm swings, and only
// the angle is read.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant armPlant() {
    constexpr double kPeriod = 0.02;
    return {.name = "arm",
            .states = {{"propeller", ""}, {"rate", "rad/s"}, {"angle", "rad"}},
            .input = {"throttle", ""},
            .constants = {{"thrust", 14, "1/s²"},
                          {"gravity", 18, "1/s²"},
                          {"damping", 1.2, "1/s"},
                          {"motor_lag", 0.08, "s", {0.005, 1e3}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<3>(state, kPeriod, [&](const Values<3>& x) {
                        return Values<3>{(u - x[0]) / c[3],
                                         c[0] * (x[0] * x[0]) - c[1] * std::sin(x[2]) - c[2] * x[1], x[1]};
                    });
                },
            .period = kPeriod,
            .inputRange = {0, 1},
            .start = {0.5, 0.0, 0.2},
            .disturbance = {0.0, 0.0, 0.0},
            .sensors = {2},
            .sensorNoise = State(3, 0.0035),
            .resolution = State(3, 0.0015),
            .delay = 1,
            .steadyInput = [](const State& start) { return start[0]; },
            .longestHold = 70,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 0.3 + setpoint - 0.1 * x[1];
                         },
                         {0, 0.6},
                         0.3},
            .tracked = 2,
            .levels = {0.2, 0.42, 0.12, 0.5, 0.3, 0.1}};
}

} // namespace dl
