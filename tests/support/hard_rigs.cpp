// Rigs that suit a fixed linear controller badly, and rigs that are known only from a log under feedback.
#include "tests/support/rigs.h"

namespace dl::test {
namespace {

const std::vector<Rig> kNonlinear{
    {.name = "sine-map",
     .rates =
         [](const State& x, double u) {
             return State{x[1], 1.2 * std::sin(1.4 * x[1]) - 0.2 * x[0] + u};
         },
     .start = State(2),
     .period = 1,
     .limits = {-1.8, 1.8},
     .levels = {1.2, -0.8, 0.4, -1.5, 1.6, 0},
     .hold = 40,
     .dwell = 3,
     .noise = 0.004,
     .substeps = 0,
     .otherNoise = {0.004}},
    {.name = "gain-map",
     .rates = [](const State& x,
                 double u) { return State{0.7 * x[0] + (1 + 0.7 * std::sin(2 * x[0])) * std::tanh(u)}; },
     .start = State(1),
     .period = 1,
     .limits = {-2, 2},
     .levels = {1.5, -0.6, 0.7, -0.3, 1.9, 0.1},
     .hold = 40,
     .dwell = 4,
     .noise = 0.004,
     .substeps = 0},
    {.name = "double-well",
     .rates =
         [](const State& x, double u) {
             return State{x[1] * (1 - x[1] * x[1]) * 2 - 0.3 * x[0] + u, x[0]};
         },
     .start = {0, 1},
     .period = 0.08,
     .limits = {-4, 4},
     .levels = {1.3, -0.9, 0.4, -1.3, 0.8, 0},
     .hold = 150,
     .dwell = 25,
     .noise = 0.003,
     .otherNoise = {0.01}},
    {.name = "chemostat",
     .rates =
         [](const State& x, double u) {
             const double food = std::max(x[1], 0.0);
             const double growth = 0.53 * food / (0.12 + food + 0.4545 * food * food);
             return State{(growth - u) * x[0], u * (4 - x[1]) - growth * x[0] / 0.4};
         },
     .start = {1.4, 0.5},
     .period = 0.1,
     .limits = {0.05, 0.6},
     .levels = {0.3, 1.2, 0.6, 1.8, 0.15, 1},
     .hold = 150,
     .dwell = 100,
     .noise = 0.004,
     .feedback = RecordFeedback{0.4, 0, 0.4},
     .substeps = 6,
     .otherNoise = {0.004}},
    {.name = "funnel",
     .rates =
         [](const State& x, double u) {
             return State{(u - 0.6 * std::sqrt(std::max(x[0], 0.0))) / (0.3 + x[0] * x[0])};
         },
     .start = {1},
     .period = 0.15,
     .limits = {0, 1.5},
     .levels = {0.5, 1.6, 0.3, 2, 1, 0.2},
     .hold = 200,
     .dwell = 40,
     .noise = 0.002},
    {.name = "pull-in",
     .rates =
         [](const State& x, double u) {
             const double gap = std::max(1 - x[1], 0.25);
             return State{u * std::abs(u) / (7 * gap * gap) - x[1] - 1.2 * x[0], x[0]};
         },
     .start = State(2),
     .period = 0.1,
     .limits = {0, 1.8},
     .levels = {0.2, 0.5, 0.3, 0.6, 0.1, 0.45},
     .hold = 150,
     .dwell = 100,
     .noise = 0.0005,
     .feedback = RecordFeedback{2.5, 15, 0.4},
     .otherNoise = {0.002}},
    {.name = "neuron",
     .rates =
         [](const State& x, double u) {
             return State{0.1 * (x[1] + 0.7 - 0.8 * x[0]), x[1] - x[1] * x[1] * x[1] / 3 - x[0] + u};
         },
     .start = {0, -1},
     .period = 0.2,
     .limits = {-2, 3.5},
     .levels = {1.4, -1, 0.4, -1.5, 0.9, 0},
     .hold = 150,
     .dwell = 30,
     .noise = 0.004,
     .otherNoise = {0.004}},
    {.name = "side-reaction",
     .rates =
         [](const State& x, double u) {
             return State{u * (10 - x[0]) - (50 + 10 * x[0]) * x[0], 50 * x[0] - (100 + u) * x[1]};
         },
     .start = {2, 0.9},
     .period = 0.002,
     .limits = {4, 60},
     .levels = {0.7, 1.05, 0.55, 1.12, 0.9, 0.6},
     .hold = 150,
     .dwell = 40,
     .noise = 0.001,
     .otherNoise = {0.006}},
    {.name = "series-motor",
     .rates =
         [](const State& x, double u) {
             return State{(u - x[0] - 1.5 * x[0] * x[1]) / 0.3, 2 * x[0] * std::abs(x[0]) - 0.25 * x[1]};
         },
     .start = {0.3, 0.8},
     .period = 0.05,
     .limits = {0, 3},
     .levels = {0.6, 1.8, 0.4, 2.2, 1.2, 0.3},
     .hold = 250,
     .dwell = 120,
     .noise = 0.002,
     .otherNoise = {0.003}},
    {.name = "propeller-arm",
     .rates =
         [](const State& x, double u) {
             return State{(u - x[0]) / 0.1, 20 * x[0] * std::abs(x[0]) - 9.81 * std::sin(x[2]) - 0.8 * x[1],
                          x[1]};
         },
     .start = State(3),
     .period = 0.03,
     .limits = {0, 1},
     .levels = {0.6, 1.6, 1, 2.1, 0.4, 1.3},
     .hold = 200,
     .dwell = 120,
     .noise = 0.001,
     .feedback = RecordFeedback{0.5, 5, 0.3},
     .otherNoise = {0.003, 0.01}},
};

const std::vector<Rig> kLogged{
    {.name = "surge-drum",
     .rates =
         [](const State& x, double u) {
             return State{(u - 40 - x[0]) / 4, 0.03 * x[0]};
         },
     .start = {0, 50},
     .period = 1,
     .limits = {10, 70},
     .levels = {50, 62, 40, 56, 44, 52},
     .hold = 200,
     .dwell = 160,
     .noise = 0.2,
     .delay = 3,
     .feedback = RecordFeedback{1.5, 0, 0.1},
     .wander = {0.06, 70}},
    {.name = "trolley",
     .rates =
         [](const State& x, double u) {
             return State{(2 * u - x[0]) / 0.4, x[0]};
         },
     .start = State(2),
     .period = 0.04,
     .limits = {-1, 1},
     .levels = {0.8, -0.6, 0.2, -0.9, 0.6, 0},
     .hold = 150,
     .dwell = 120,
     .noise = 0.002,
     .delay = 1,
     .feedback = RecordFeedback{1, 3, 0.08},
     .wander = {0.05, 30}},
    {.name = "exotherm",
     .rates =
         [](const State& x, double u) {
             return State{(u - 50 - x[0]) / 3, (x[1] - 80) / 45 - 0.012 * x[0]};
         },
     .start = {0, 80},
     .period = 1,
     .limits = {0, 100},
     .levels = {80, 86, 75, 84, 73, 82},
     .hold = 180,
     .dwell = 150,
     .noise = 0.03,
     .delay = 2,
     .feedback = RecordFeedback{-6, 0, 0.1},
     .wander = {0.04, 50}},
    {.name = "gas-header",
     .rates =
         [](const State& x, double u) {
             return State{(u - x[0]) / 2, (6 - x[1]) / 400 - 0.05 * (x[0] - 0.5)};
         },
     .start = {0.5, 6},
     .period = 1,
     .limits = {0, 1},
     .levels = {6, 6.4, 5.7, 6.3, 5.6, 6.1},
     .hold = 160,
     .dwell = 200,
     .noise = 0.01,
     .delay = 1,
     .feedback = RecordFeedback{-1.2, 0, 0.06},
     .wander = {0.08, 25}},
    {.name = "altitude",
     .rates =
         [](const State& x, double u) {
             return State{(u - 0.5 - x[0]) / 0.15, 12 * x[0] - 0.2 * x[1], x[1]};
         },
     .start = {0, 0, 5},
     .period = 0.05,
     .limits = {0.1, 0.9},
     .levels = {5, 7, 3.5, 6.5, 3, 5.5},
     .hold = 200,
     .dwell = 160,
     .noise = 0.005,
     .feedback = RecordFeedback{0.15, 3, 0.1},
     .wander = {0.04, 40}},
};

} // namespace

std::span<const Rig> nonlinearRigs() {
    return kNonlinear;
}

std::span<const Rig> loggedRigs() {
    return kLogged;
}

} // namespace dl::test
