// A room with an electric radiator, which loses heat through its windows and its walls. The air inside and
// the air outside are read.
#include "core/plant/plant.h"
#include "plants/integration.h"

#include <numbers>

namespace dl {
namespace {

constexpr double kRoomPeriod = 120;

/// Coldest at about five in the morning, with weather that changes from day to day.
std::vector<double> outdoorTemperatures(std::size_t steps, Random& random) {
    constexpr double kDay = 86'400 / kRoomPeriod;
    std::vector<double> temperatures;
    double front = 0;
    double weather = 0;
    for (std::size_t step = 0; step < steps; ++step) {
        front = step % 180 == 0 ? random.uniform(-6, 6) : front;
        weather += (front - weather) / 60;
        const double days = static_cast<double>(step) / kDay;
        temperatures.push_back(3 + weather - 4 * std::cos(2 * std::numbers::pi * (days - 5.0 / 24)));
    }
    return temperatures;
}

} // namespace

Plant roomPlant() {
    return {.name = "room",
            .states = {{"radiator", "°C"}, {"walls", "°C"}, {"temperature", "°C"}},
            .input = {"heater", "kW"},
            .constants = {{"window_loss", 0.035, "kW/K", {0, 10}}, {"radiator_lag", 900, "s", {60, 1e6}}},
            .advance =
                [](const State& state, double u, std::span<const double> c) {
                    const double outdoor = c.back();
                    return integrate<3>(state, kRoomPeriod, [&](const Values<3>& x) {
                        const double intoWalls = 0.1 * (x[2] - x[1]);
                        return Values<3>{(20 * u + x[2] - x[0]) / c[1],
                                         (intoWalls + 0.02 * (outdoor - x[1])) / 600,
                                         (0.05 * (x[0] - x[2]) - intoWalls + c[0] * (outdoor - x[2])) / 500};
                    });
                },
            .period = kRoomPeriod,
            .inputRange = {0, 2},
            .start = {35.0, 15.0, 18.0},
            .disturbance = {0.0, 0.0, 0.0},
            .sensors = {2},
            .sensorNoise = State(3, 0.03),
            .resolution = State(3, 0.05),
            .longestHold = 120,
            .tracked = 2,
            .levels = {21, 18, 20, 22, 19, 17},
            .measured = {{{"outdoor", "°C"}, {-7, 13}, outdoorTemperatures}}};
}

} // namespace dl
