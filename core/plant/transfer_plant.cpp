#include "core/plant/transfer_plant.h"

#include "core/base/delay_line.h"
#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/model/linear/realisation.h"
#include "core/model/linear/riccati.h"

#include <Eigen/LU>

#include <numeric>

namespace dl {
namespace {

/// What the poles say of how the plant must be sampled and excited. Times are in seconds.
struct TimeScales {
    double response = 0;     ///< in which the plant, or a gentle loop around it, answers
    double swing = INFINITY; ///< 1/ω of the fastest oscillation
    bool settles = true;     ///< by itself, and without ringing for long
};

TimeScales timeScalesOf(const RationalFunction& function, double deadTime) {
    constexpr double kLeastDamping = 0.03;
    TimeScales scales;
    double runaway = INFINITY;
    for (const std::complex<double> pole : function.poles()) {
        const double speed = std::abs(pole);
        scales.settles = scales.settles && pole.real() < -kLeastDamping * speed;
        scales.response += speed > 0 ? 1 / speed : 0;
        scales.swing = std::abs(pole.real()) < 0.5 * speed ? std::min(scales.swing, 1 / speed) : scales.swing;
        runaway = pole.real() > kLeastDamping * speed ? std::min(runaway, 1 / speed) : runaway;
    }
    if (!scales.settles) {
        // Integrators alone have no time of their own. In this one, an input of 1 moves the output by
        // about 1.
        const double unitMove =
            std::pow(std::abs(function.denominator.back() / function.numerator.back()),
                     1 / static_cast<double>(std::max<std::size_t>(
                             function.denominator.size() - function.numerator.size(), 1)));
        scales.response =
            std::min(runaway, scales.response + deadTime > 0 ? scales.response + deadTime : unitMove);
    }
    return scales;
}

bool isWholeNumber(double value) {
    return std::abs(value - std::round(value)) < 1e-6;
}

/// A round number, and one that divides the dead time if there is such a one nearby.
double periodFor(const TimeScales& scales, double deadTime) {
    const double usual = scales.response / (scales.settles ? 20 : 8);
    const double wanted = std::max({std::min(usual, scales.swing / 3), usual / 5, deadTime / 50});
    const double decade = std::pow(10, std::floor(std::log10(wanted)) - 1);
    std::optional<double> longest;
    for (const double digits : {100, 50, 40, 25, 20, 10, 5}) {
        const double period = roundedValue(digits * decade);
        if (period <= 1.001 * wanted && period >= wanted / 2 && isWholeNumber(deadTime / period)) {
            return period;
        }
        longest = !longest && period <= 1.001 * wanted ? period : longest;
    }
    return longest.value_or(wanted);
}

/// The state and the input at which the output rests at 1.
struct UnitRest {
    Eigen::VectorXd state;
    double input;
};

UnitRest unitRestOf(const StateSpace& system, const RationalFunction& function) {
    const Eigen::Index n = system.a.rows();
    const double input = function.denominator.front() / function.numerator.front();
    // With the output and the input known, the other states follow.
    const Matrix moves = system.a - Matrix::Identity(n, n);
    Eigen::VectorXd state = Eigen::VectorXd::Ones(n);
    if (n > 1) {
        state.tail(n - 1) = moves.rightCols(n - 1).fullPivLu().solve(-moves.col(0) - system.b * input);
    }
    return {state, input};
}

/// u = steady input − gain·(x − steady state)
struct StateFeedback {
    Matrix gain;
    UnitRest rest;

    double operator()(const Eigen::Ref<const Eigen::VectorXd>& state, double setpoint) const {
        return setpoint * rest.input - gain.row(0).dot(state - setpoint * rest.state);
    }
};

/// How far a loop moves under set-points that jump at random, and under dither.
struct Excursion {
    double output = 0;
    double input = 0;
    double squaredError = 0;
};

Excursion excursionOf(const StateSpace& system, std::size_t delay, const StateFeedback& feedback,
                      double setpoints, double dither) {
    constexpr std::size_t kSteps = 2000;
    constexpr std::size_t kStepsPerSetpoint = 25;
    Random random;
    Eigen::VectorXd state = Eigen::VectorXd::Zero(system.a.rows());
    DelayLine delayed(delay, 0);
    Excursion found;
    double setpoint = 0;
    for (std::size_t step = 0; step < kSteps; ++step) {
        setpoint = step % kStepsPerSetpoint == 0 ? random.uniform(-setpoints, setpoints) : setpoint;
        const double input = feedback(state, setpoint) + random.uniform(-dither, dither);
        state = system.a * state + system.b * delayed.exchange(input);
        if (!(std::abs(state[0]) < kLargestMagnitude)) {
            return {INFINITY, INFINITY, INFINITY};
        }
        found.output = std::max(found.output, std::abs(state[0]));
        found.input = std::max(found.input, std::abs(input));
        found.squaredError += std::pow(state[0] - setpoint, 2) / kSteps;
    }
    return found;
}

/// Gives a plant that does not settle the regulator, among a family of LQRs, that holds it best through the
/// dead time. Set-points and dither are as large as the input allows. Returns how far the output then moves.
double planFeedback(Plant& plant, const StateSpace& system, const UnitRest& rest, double gain) {
    constexpr double kMostDitherGain = 100;
    const double room = std::min(-plant.inputRange.lower, plant.inputRange.upper);
    if (room <= 0) {
        throw InputError("this plant does not settle by itself and rests only at u = 0, so the input must be "
                         "able to take both signs.");
    }
    const Eigen::Index n = system.a.rows();
    Matrix weight = Matrix::Zero(n, n);
    weight(0, 0) = 1 / (gain * gain);
    std::optional<StateFeedback> best;
    double leastCost = INFINITY;
    for (int power = -2; power < 16; ++power) {
        const std::optional<Matrix> lqr = lqrGain(system, weight, std::pow(2.0, power));
        if (!lqr) {
            continue;
        }
        const StateFeedback feedback{*lqr, rest};
        const Excursion found = excursionOf(system, plant.delay, feedback, gain, 1);
        const double cost = found.squaredError / (gain * gain) + found.input * found.input / 4;
        if (cost < leastCost && found.input < kMostDitherGain) {
            best = feedback;
            leastCost = cost;
        }
    }
    if (!best) {
        throw InputError("no simple feedback holds this unstable plant during an experiment. Its dead time, "
                         "or its period, is too long for how fast it runs away.");
    }
    const Excursion found = excursionOf(system, plant.delay, *best, 2 * gain, 1);
    const double size = 0.9 * room / found.input;
    plant.experiment = ExperimentKind::Feedback;
    plant.feedback = {
        [feedback = *best](const State& state, double setpoint, std::span<const double> /*constants*/) {
            return feedback(Eigen::Map<const Eigen::VectorXd>(&state[0], std::ssize(state)), setpoint);
        },
        {-2 * gain * size, 2 * gain * size},
        size};
    // An unstable plant can be held only where the input that balances it leaves room to steer.
    return std::min(size * found.output, room / std::abs(rest.input));
}

/// `advance` for plain numbers, since Eigen's dynamic sizes would allocate in every step.
Dynamics dynamicsOf(const StateSpace& system) {
    std::vector<State> rows;
    State inputs;
    for (Eigen::Index row = 0; row < system.a.rows(); ++row) {
        const Eigen::VectorXd values = system.a.row(row);
        rows.emplace_back(values.data(), values.data() + values.size());
        inputs.push_back(system.b(row, 0));
    }
    return [rows, inputs](const State& state, double input, std::span<const double> /*constants*/) {
        State next;
        for (std::size_t row = 0; row < rows.size(); ++row) {
            next.push_back(
                std::inner_product(state.begin(), state.end(), rows[row].begin(), inputs[row] * input));
        }
        return next;
    };
}

void refuseUnlessUsable(const RationalFunction& function, double deadTime) {
    if (function.order() > kMaxStates) {
        throw InputError("it is of order " + std::to_string(function.order()) + ", and the most is " +
                         std::to_string(kMaxStates) + ".");
    }
    if (function.order() == 0 && deadTime == 0) {
        throw InputError("it is a constant gain. A plant needs a pole or a dead time.");
    }
    if (function.numerator.front() == 0) {
        throw InputError("it has a zero at s = 0, so no input can hold the output at a target.");
    }
}

} // namespace

Plant transferPlant(const TransferFunction& transfer, const TransferPlantOptions& options) {
    assert(!transfer.numerator.empty() && !transfer.denominator.empty());
    constexpr double kNoiseShare = 0.005;
    constexpr Interval kModerate{1e-9, 1e9};
    const RationalFunction function =
        inLowestTerms({{transfer.numerator.rbegin(), transfer.numerator.rend()},
                       {transfer.denominator.rbegin(), transfer.denominator.rend()}});
    refuseUnlessUsable(function, transfer.deadTime);
    const TimeScales scales = timeScalesOf(function, transfer.deadTime);
    const double period = options.period.value_or(periodFor(scales, transfer.deadTime));
    // A little off the imaginary axis, where an undamped plant has its poles.
    const double gain =
        std::abs(function.at(scales.settles ? 0.0 : std::complex(0.3, 1.0) / scales.response));
    if (!kModerate.contains(period) || !kModerate.contains(gain)) {
        throw InputError("its gain and its period must lie between 1e-9 and 1e9, but are " +
                         roundedText(gain) + " and " + roundedText(period) + " s. Use other units.");
    }
    const double steps = transfer.deadTime / period;
    if (steps > kMaxDelay) {
        throw InputError("its dead time lasts " + roundedText(steps) + " periods, and the most is " +
                         std::to_string(kMaxDelay) + ". Lengthen plant.period.");
    }
    const double wholeSteps = isWholeNumber(steps) ? std::round(steps) : std::floor(steps);
    const StateSpace system =
        sampledRealisation(function, period, isWholeNumber(steps) ? 0 : steps - wholeSteps);
    const auto states = static_cast<std::size_t>(system.a.rows());
    if (states > kMaxStates) {
        throw InputError("it needs " + std::to_string(states) + " states, and the most is " +
                         std::to_string(kMaxStates) +
                         ". As many zeros as poles take one more state, and so does a dead time that is no "
                         "whole multiple of plant.period.");
    }
    if (!system.a.allFinite() || !system.b.allFinite()) {
        throw InputError("it cannot be sampled every " + roundedText(period) +
                         " s: its poles are too fast for that.");
    }

    const Interval inputs = options.inputRange;
    const UnitRest rest = unitRestOf(system, function);
    const double middle = scales.settles ? inputs.middle() / rest.input : 0;
    Plant plant{.states = {{"y", ""}},
                .advance = dynamicsOf(system),
                .period = period,
                .inputRange = inputs,
                .disturbance = State(states, 0.0),
                .sensors = {0},
                .delay = static_cast<std::size_t>(wholeSteps),
                .steadyInput = [input = rest.input](const State& start) { return input * start[0]; },
                .longestHold = static_cast<std::size_t>(
                    std::clamp(std::round((2 * scales.response + transfer.deadTime) / period), 2.0, 400.0))};
    for (std::size_t axis = 0; axis < states; ++axis) {
        plant.start.push_back(middle == 0 ? 0 : middle * rest.state[static_cast<Eigen::Index>(axis)]);
    }
    while (plant.states.size() < states) {
        plant.states.push_back({"x" + std::to_string(plant.states.size() + 1), ""});
    }
    const double reach = scales.settles || !options.needsExperiment ? gain * inputs.width() / 2
                                                                    : planFeedback(plant, system, rest, gain);
    plant.sensorNoise = State(states, roundedValue(kNoiseShare * reach, 1));
    for (const double share : {0.4, -0.3, 0.1, -0.45, 0.3, 0.0}) {
        plant.levels.push_back(roundedValue(middle + share * roundedValue(reach, 1), 6));
    }
    return plant;
}

} // namespace dl
