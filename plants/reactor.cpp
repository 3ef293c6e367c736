// The textbook exothermic stirred-tank reactor (Seborg et al.), cooled through a jacket. Its rates are per
// minute. The plant `reactor` stays below ignition, and `ignition` is the same one taken through it.
#include "core/plant/plant.h"
#include "plants/integration.h"

namespace dl {
namespace {

constexpr double kReactorMinutes = 0.02;
constexpr double kIgnition = 360;

State advanceReactor(const State& state, double coolant, std::span<const double> c) {
    const auto rate = [&](const Values<2>& x) {
        const double reaction = c[0] * std::exp(-c[1] / x[1]) * x[0];
        return Values<2>{c[4] - x[0] - reaction,
                         c[5] - x[1] + (c[2] * reaction + c[3] * (coolant - x[1])) / 239};
    };
    // Once ignited the reaction is thousands of times faster, and long substeps would blow up.
    return integrate<2>(state, kReactorMinutes, rate, state[1] > kIgnition ? 512 : kSubsteps);
}

double coolReactor(const State& x, double setpoint, std::span<const double> /*constants*/) {
    return Interval{250, 315}.clamp(300 + 8 * (setpoint - x[1])) - 5 * std::max(x[1] - 352, 0.0);
}

} // namespace

Plant reactorPlant() {
    return {.name = "reactor",
            .states = {{"concentration", "mol/L"}, {"temperature", "K"}},
            .input = {"coolant", "K"},
            .constants = {{"rate", 7.2e10, "1/min", {0, 1e20}},
                          {"activation", 8750, "K", {0, 1e6}},
                          {"heat", 5e4, "J/mol"},
                          {"cooling", 500, "J/(L·K·min)", {0, 1e6}},
                          {"feed", 1, "mol/L", {0, 100}},
                          {"feed_temperature", 350, "K", {1, 2000}}},
            .advance = advanceReactor,
            .period = 60 * kReactorMinutes,
            .inputRange = {250, 350},
            .start = {0.877, 324.5},
            .disturbance = {5e-4, 0.05},
            .experiment = ExperimentKind::Feedback,
            .feedback = {coolReactor, {318, 352}, 20},
            .operatingLimit = OperatingLimit{1, {0, kIgnition}, "the reactor ignited"},
            .tracked = 1,
            .levels = {330, 342, 325, 346, 338, 322}};
}

Plant ignitionPlant() {
    Plant plant = reactorPlant();
    plant.name = "ignition";
    plant.feedback = {[](const State& x, double setpoint, std::span<const double> /*constants*/) {
                          return 300 + 9 * Interval{-100, 2}.clamp(setpoint - x[1]);
                      },
                      {320, 385},
                      12};
    plant.operatingLimit.reset();
    plant.levels = {340, 356, 372, 348, 364, 326};
    return plant;
}

} // namespace dl
