// The rigs. Each row reads: name, rates, start, period, limits, levels, hold, dwell, noise, resolution, dead
// time.
#include "tests/support/rigs.h"

namespace dl::test {
namespace {

const std::vector<double> kUnitLevels{0.4, -0.3, 0.1, -0.45, 0.3, 0};

double root(double level) {
    return std::sqrt(std::max(level, 0.0));
}

const std::vector<Rig> kCommon{
    {"heater",
     [](const State& x, double u) {
         return State{200 * u / 5720 + (21 - x[0]) / 20 - (x[0] - x[1]) / 100,
                      (21 - x[1]) / 20 + (x[0] - x[1]) / 100, (x[0] - x[2]) / 140};
     },
     State(3, 21),
     1,
     {0, 100},
     {45, 55, 40, 60, 50, 36},
     600,
     300,
     0.043,
     0.3223,
     0,
     {},
     3600},
    {"dead-time",
     [](const State& x, double u) { return State{(u - x[0]) / 5}; },
     State(1),
     0.25,
     {-1, 1},
     kUnitLevels,
     240,
     60,
     0.004,
     0,
     16},
    {"four-lags",
     [](const State& x, double u) {
         return State{u - x[0], x[0] - x[1], x[1] - x[2], x[2] - x[3]};
     },
     State(4),
     0.2,
     {-1, 1},
     kUnitLevels,
     200,
     50,
     0.004},
    {"inverse-response",
     [](const State& x, double u) {
         return State{u - x[0], x[0] - x[1], 2 * x[1] - x[0] - x[2]};
     },
     State(3),
     0.2,
     {-1, 1},
     kUnitLevels,
     200,
     50,
     0.004},
    {"resonant",
     [](const State& x, double u) {
         return State{(u - x[0]) / 0.3, x[0] - 0.3 * x[1] - x[2], x[1]};
     },
     State(3),
     0.1,
     {-1, 1},
     kUnitLevels,
     240,
     60,
     0.004},
    {"lower-tank",
     [](const State& x, double u) {
         return State{0.0065 * u - 0.0072 * root(x[0]), 0.0072 * (root(x[0]) - root(x[1]))};
     },
     State(2, 0.2),
     10,
     {0, 1},
     {0.2, 0.32, 0.12, 0.4, 0.25, 0.08},
     240,
     70,
     0.001,
     0.001},
    {"motor",
     [](const State& x, double u) {
         return State{(u - x[0]) / 0.02, 90 * x[0] - 5 * x[1] - 120 * std::tanh(x[1] / 3)};
     },
     State(2),
     0.01,
     {-12, 12},
     {100, -60, 30, -110, 70, 15},
     120,
     40,
     0.5,
     1,
     1,
     {},
     3000,
     4},
    {"valve",
     [](const State& x, double u) {
         return State{(std::exp(3.4 * (u - 1)) - x[0]) / 2, (x[0] - x[1]) / 8};
     },
     State(2, 0.2),
     0.5,
     {0, 1},
     {0.2, 0.55, 0.1, 0.6, 0.35, 0.08},
     200,
     60,
     0.002,
     0,
     4},
    {"servo",
     [](const State& x, double u) {
         return State{(20 * u - x[0]) / 0.15, x[0]};
     },
     State(2),
     0.01,
     {-1, 1},
     {1, -1, 0.3, -1.5, 1.5, 0},
     200,
     120,
     0.001,
     0.003,
     1,
     RecordFeedback{0.3, 0, 0.5}},
    {"arm",
     [](const State& x, double u) {
         return State{(u - x[0]) / 0.08, 14 * x[0] * x[0] - 18 * std::sin(x[2]) - 1.2 * x[1], x[1]};
     },
     {0.5, 0.0, 0.2},
     0.02,
     {0, 1},
     {0.2, 0.42, 0.12, 0.5, 0.3, 0.1},
     250,
     70,
     0.002,
     0.0015,
     1},
};

const std::vector<Rig> kOdd{
    // Reverse-acting.
    {"cooler",
     [](const State& x, double u) {
         return State{(u - x[0]) / 8, (25 - 0.3 * x[0] - x[1]) / 40};
     },
     {0.0, 25.0},
     1,
     {0, 100},
     {10, 4, 15, 2, 8, 18},
     300,
     120,
     0.04,
     0.0625,
     3},
    // A dead time of eighteen lags.
    {"conveyor",
     [](const State& x, double u) { return State{(u - x[0]) / 6}; },
     State(1),
     1,
     {-1, 1},
     kUnitLevels,
     1000,
     150,
     0.005,
     0,
     110},
    // The gain falls as the level rises.
    {"cone-tank",
     [](const State& x, double u) { return State{(u - 0.9 * root(x[0])) / (4 + 60 * x[0] * x[0])}; },
     {0.3},
     1,
     {0, 1},
     {0.3, 0.55, 0.2, 0.65, 0.4, 0.15},
     300,
     90,
     0.002,
     0,
     2},
    // A double integrator.
    {"ball-and-beam",
     [](const State& x, double u) {
         return State{(u - x[0]) / 0.05, 7 * x[0], x[1]};
     },
     State(3),
     0.02,
     {-0.3, 0.3},
     {0.2, -0.15, 0.05, -0.25, 0.25, 0},
     250,
     150,
     0.0005,
     0.001,
     1,
     RecordFeedback{0.8, 22, 0.5}},
    // An offset of hundreds of units.
    {"furnace",
     [](const State& x, double u) {
         return State{(u - x[0]) / 30, (620 + 2.5 * x[0] - x[1]) / 200};
     },
     {50.0, 745.0},
     2,
     {0, 100},
     {740, 780, 710, 800, 760, 690},
     500,
     200,
     0.15,
     0.25,
     8},
    // The ambient drifts. The first state is the time.
    {"greenhouse",
     [](const State& x, double u) {
         return State{1, (u - x[1]) / 10, (18 + 3 * std::sin(x[0] / 450) + 0.3 * x[1] - x[2]) / 50};
     },
     {0.0, 0.0, 18.0},
     1,
     {0, 100},
     {30, 36, 27, 39, 33, 26},
     300,
     120,
     0.05,
     0.1,
     2},
    // Unstable.
    {"levitation",
     [](const State& x, double u) {
         return State{(u - x[0]) / 0.01, 100 * x[2] + 150 * x[0], x[1]};
     },
     State(3),
     0.005,
     {-1, 1},
     {0.3, -0.2, 0.1, -0.35, 0.35, 0},
     200,
     100,
     0.001,
     0,
     0,
     RecordFeedback{2, 35, 0.3}},
    {"pendulum",
     [](const State& x, double u) {
         return State{9.81 * std::sin(x[1]) - 0.5 * x[0] + u, x[0]};
     },
     State(2),
     0.02,
     {-15, 15},
     {0.4, 0, -0.4, 0.2, -0.6, 0.1},
     150,
     80,
     0.001,
     0.0015,
     0,
     RecordFeedback{30, 300, 0.4}},
    // An integrator with dead time and a steady outflow.
    {"surge-tank",
     [](const State& x, double u) {
         return State{(u - x[0]) / 4, 0.02 * (x[0] - 0.4)};
     },
     {0.4, 1.0},
     1,
     {0, 1},
     {1, 1.3, 0.8, 1.4, 1.1, 0.7},
     300,
     150,
     0.003,
     0,
     5,
     RecordFeedback{1.5, 0, 0.5}},
    // An integrator that first goes the wrong way.
    {"boiler-drum",
     [](const State& x, double u) {
         return State{(u - x[0]) / 5, 0.02 * x[0] - 0.03 * (u - x[0])};
     },
     State(2),
     1,
     {-1, 1},
     kUnitLevels,
     400,
     150,
     0.003,
     0,
     1,
     RecordFeedback{1, 0, 0.4}},
    {"dead-zone",
     [](const State& x, double u) {
         return State{(u - std::clamp(u, -0.2, 0.2) - x[0]) / 2, (1.2 * x[0] - x[1]) / 6};
     },
     State(2),
     0.4,
     {-1, 1},
     kUnitLevels,
     200,
     50,
     0.003,
     0,
     2},
    {"saturating-drive",
     [](const State& x, double u) {
         return State{(std::tanh(2 * u) - x[0]) / 1.5, (x[0] - x[1]) / 4};
     },
     State(2),
     0.25,
     {-1, 1},
     kUnitLevels,
     200,
     50,
     0.004,
     0,
     1},
    // The gain is five times as large in the middle.
    {"neutraliser",
     [](const State& x, double u) {
         return State{(u - x[0]) / 10, (7 + 2 * std::asinh(5 * x[0]) - x[1]) / 2};
     },
     {0.0, 7.0},
     1,
     {-1, 1},
     {7, 9, 6, 8, 5, 7.5},
     200,
     30,
     0.02,
     0.01,
     3},
    {"radiant-oven",
     [](const State& x, double u) {
         return State{(u - x[0]) / 15, 0.2 + 6 * x[0] - 2e-11 * std::pow(x[1], 4)};
     },
     {0.5, 630.0},
     2,
     {0, 1},
     {600, 660, 540, 690, 630, 500},
     300,
     100,
     0.4,
     1},
    {"two-masses",
     [](const State& x, double u) {
         return State{u - 0.8 * x[0] - 4 * (x[1] - x[3]) - x[1], x[0], 4 * (x[1] - x[3]) - 0.2 * x[2], x[2]};
     },
     State(4),
     0.1,
     {-1, 1},
     kUnitLevels,
     300,
     50,
     0.003},
    // A slow zero.
    {"overshooting",
     [](const State& x, double u) {
         return State{(u - x[0]) / 20, (2.2 * u - 1.2 * x[0] - x[1]) / 4};
     },
     State(2),
     0.5,
     {-1, 1},
     kUnitLevels,
     240,
     80,
     0.005,
     0,
     3},
    {"long-tail",
     [](const State& x, double u) {
         return State{(u - x[0]) / 150, (0.6 * u + 0.4 * x[0] - x[1]) / 12};
     },
     State(2),
     1,
     {-1, 1},
     kUnitLevels,
     300,
     150,
     0.004,
     0,
     2},
    {"seven-lags",
     [](const State& x, double u) {
         return State{u - x[0], x[0] - x[1], x[1] - x[2], x[2] - x[3], x[3] - x[4], x[4] - x[5], x[5] - x[6]};
     },
     State(7),
     0.25,
     {-1, 1},
     kUnitLevels,
     260,
     70,
     0.004},
    {"sticky-servo",
     [](const State& x, double u) {
         return State{20 * u - 5 * x[0] - 2.5 * std::tanh(x[0] / 0.1), x[0]};
     },
     State(2),
     0.01,
     {-1, 1},
     {0.5, -0.5, 0.2, -0.7, 0.7, 0},
     200,
     120,
     0.0005,
     0.0015,
     0,
     RecordFeedback{1.2, 0, 0.6},
     3000,
     4},
    {"noisy-flow",
     [](const State& x, double u) { return State{(u - x[0]) / 1.5}; },
     State(1),
     0.2,
     {-1, 1},
     kUnitLevels,
     150,
     40,
     0.05,
     0,
     2},
    {"coarse-sensor",
     [](const State& x, double u) {
         return State{(u - x[0]) / 3, (x[0] - x[1]) / 10};
     },
     State(2),
     0.5,
     {-1, 1},
     kUnitLevels,
     200,
     60,
     0.004,
     0.06},
    // Few rows, far apart.
    {"slow-logger",
     [](const State& x, double u) {
         return State{(u - x[0]) / 1, (x[0] - x[1]) / 2.5};
     },
     State(2),
     1,
     {-1, 1},
     kUnitLevels,
     60,
     8,
     0.004,
     0,
     1,
     {},
     400,
     4},
    // Sampled far above its dynamics.
    {"fast-logger",
     [](const State& x, double u) {
         return State{(u - x[0]) / 2, (x[0] - x[1]) / 6};
     },
     State(2),
     0.01,
     {-1, 1},
     kUnitLevels,
     4000,
     1200,
     0.004,
     0,
     40,
     {},
     30000},
    // Next to no damping.
    {"ringing",
     [](const State& x, double u) {
         return State{u - 0.04 * x[0] - x[1], x[0]};
     },
     State(2),
     0.2,
     {-1, 1},
     kUnitLevels,
     200,
     40,
     0.01,
     0,
     3},
    // Both the gain and the lag vary with the flow.
    {"heat-exchanger",
     [](const State& x, double u) {
         return State{(u - x[0]) / 2, (x[0] * (80 - x[1]) - 0.4 * (x[1] - 20)) / 12};
     },
     {0.5, 53.0},
     0.5,
     {0, 1},
     {45, 54, 38, 58, 50, 32},
     200,
     70,
     0.08,
     0.1,
     4},
    // Opposite inputs look alike, so no inverse exists.
    {"folded",
     [](const State& x, double u) { return State{(u * u - x[0]) / 4}; },
     State(1),
     0.5,
     {-1, 1},
     {0.2, 0.5, 0.1, 0.6, 0.35, 0.15},
     150,
     40,
     0.004,
     0,
     2},
    // The input does nothing.
    {"unplugged",
     [](const State& x, double u) {
         return State{1, 0 * u + 0.02 * std::sin(x[0] / 70) + 0.03 * std::sin(x[0] / 23)};
     },
     State(2),
     1,
     {-1, 1},
     kUnitLevels,
     150,
     40,
     0.02},
};

} // namespace

std::span<const Rig> commonRigs() {
    return kCommon;
}

std::span<const Rig> oddRigs() {
    return kOdd;
}

} // namespace dl::test
