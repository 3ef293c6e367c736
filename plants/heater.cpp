// The first heater of the Temperature Control Lab, with the constants of J. Kantor's TCLab simulator. It also
// warms its idle neighbour, and only a slow, coarse sensor is read.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant heaterPlant() {
    constexpr double kPeriod = 1;
    return {.name = "heater",
            .states = {{"element", "°C"}, {"neighbour", "°C"}, {"temperature", "°C"}},
            .input = {"power", "%"},
            .constants = {{"ambient", 21, "°C"},
                          {"heating", 200.0 / 5720, "K/(%·s)"},
                          {"sensor_lag", 140, "s", {1, 1e6}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    return integrate<3>(state, kPeriod, [&](const Values<3>& x) {
                        const double shared = (x[0] - x[1]) / 100;
                        return Values<3>{c[1] * u + (c[0] - x[0]) / 20 - shared, (c[0] - x[1]) / 20 + shared,
                                         (x[0] - x[2]) / c[2]};
                    });
                },
            .period = kPeriod,
            .inputRange = {0, 100},
            .start = {21.0, 21.0, 21.0},
            .disturbance = {0.0, 0.0, 0.0},
            .sensors = {2},
            .sensorNoise = State(3, 0.075),
            .resolution = State(3, 0.3223),
            .longestHold = 300,
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return 50 + 5 * (setpoint - x[2]);
                         },
                         {30, 65},
                         30},
            .tracked = 2,
            .levels = {45, 55, 40, 60, 50, 36}};
}

} // namespace dl
