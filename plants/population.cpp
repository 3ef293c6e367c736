// Ricker's map of a population from one generation to the next, which is stocked by the input. Left alone it
// is chaotic.
#include "core/plant/plant.h"

namespace dl {

Plant populationPlant() {
    return {.name = "population",
            .states = {{"population", ""}},
            .input = {"stocking", ""},
            .constants = {{"growth", 2.8, "", {0, 10}}},
            .advance =
                [](const State& x, double u, std::span<const double> constants) {
                    const double living = std::max(x[0], 0.0);
                    return State{living * std::exp(constants[0] * (1 - living)) + u};
                },
            .inputRange = {0, 1.5},
            .start = {0.6},
            .disturbance = {0.002},
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return setpoint - 1 + 1.5 * (x[0] - 1);
                         },
                         {1, 1.5},
                         0.5},
            .levels = {1.2, 1.45, 1.1, 1.35, 1.5, 1.15}};
}

} // namespace dl
