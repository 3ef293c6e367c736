// A small oven for soldering. Its element radiates, so it heats faster than it cools, and only the board is
// read.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {

Plant reflowPlant() {
    constexpr double kPeriod = 1;
    return {
        .name = "reflow",
        .states = {{"element", "°C"}, {"board", "°C"}},
        .input = {"power", "%"},
        .constants = {{"ambient", 25, "°C"}, {"heating", 0.06, "K/(%·s)"}, {"board_lag", 25, "s", {1, 1e6}}},
        .advance =
            [](const State& state, double u, std::span<const double> c) {
                return integrate<2>(state, kPeriod, [&](const Values<2>& x) {
                    const auto radiation = [](double celsius) { return std::pow((celsius + 273) / 500, 4); };
                    return Values<2>{c[1] * u - (x[0] - c[0]) / 90 -
                                         0.6 * (radiation(x[0]) - radiation(c[0])),
                                     (x[0] - x[1]) / c[2]};
                });
            },
        .period = kPeriod,
        .inputRange = {0, 100},
        .start = {25.0, 25.0},
        .disturbance = {0.0, 0.0},
        .sensors = {1},
        .sensorNoise = State(2, 0.2),
        .resolution = State(2, 0.25),
        .delay = 4,
        .longestHold = 200,
        .tracked = 1,
        .levels = {150, 200, 110, 225, 180, 90}};
}

} // namespace dl
