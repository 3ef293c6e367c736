// x⁺ = a sin x + u + b sin u. One input reaches any nearby next state, so the theorem can be met.
#include "core/plant/plant.h"

namespace dl {

Plant sinePlant() {
    return {.name = "sine",
            .states = {{"x", ""}},
            .constants = {{"state_gain", 0.5}, {"ripple", 0.2}},
            .advance =
                [](const State& x, double u, std::span<const double> constants) {
                    return State{constants[0] * std::sin(x[0]) + u + constants[1] * std::sin(u)};
                },
            .inputRange = {-4, 4},
            .start = {0.0},
            .disturbance = {0.02},
            .feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                             return setpoint - 0.3 * x[0];
                         },
                         {-2.5, 2.5},
                         2},
            .levels = {1, -1, 0.5, -0.5, 0.8, 0},
            .needsShaping = false};
}

} // namespace dl
