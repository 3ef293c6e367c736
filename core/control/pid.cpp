#include "core/control/pid.h"

#include "core/base/random.h"

#include <array>

namespace dl {
namespace {

/// The bound of a uniform disturbance with the median size of what the local models fail to explain.
State typicalDisturbance(const Design& design, const Shaper& shaper) {
    std::vector<std::vector<double>> misses(design.calibration().states());
    for (const Sample& sample : design.samples()) {
        const State predicted = shaper.reachFrom(sample.state).next(sample.input);
        for (std::size_t axis = 0; axis < misses.size(); ++axis) {
            misses[axis].push_back(std::abs(predicted[axis] - sample.next[axis]));
        }
    }
    State bound;
    for (std::vector<double>& sizes : misses) {
        std::ranges::nth_element(sizes, sizes.begin() + sizes.size() / 2);
        bound.push_back(2 * sizes[sizes.size() / 2]);
    }
    return bound;
}

struct PidTrial {
    const Shaper& shaper;
    Interval limits;
    State start;
    State disturbance;
    std::span<const double> targets;

    /// The mean absolute error, which weighs the transient and the offset it leaves alike.
    double cost(const PidGains& gains) const {
        constexpr double kLost = 1e3;
        Pid pid(gains);
        Random random;
        State state = start;
        double total = 0;
        for (const double target : targets) {
            state = shaper.reachFrom(state).next(pid.step(state[shaper.tracked()], target, limits));
            for (std::size_t axis = 0; axis < state.size(); ++axis) {
                state[axis] += random.uniform(-disturbance[axis], disturbance[axis]);
            }
            const double error = std::abs(state[shaper.tracked()] - target);
            if (!(error < kLost * (1 + std::abs(target)))) {
                return INFINITY;
            }
            total += error;
        }
        return total;
    }
};

} // namespace

double Pid::step(double measured, double target, Interval limits) {
    if (!started_) {
        started_ = true;
        lastMeasured_ = measured;
        sum_ = limits.middle();
    }
    const double error = target - measured;
    const double increment = gains_.integral * error;
    const double wanted =
        sum_ + increment + gains_.proportional * error - gains_.derivative * (measured - lastMeasured_);
    const double input = limits.clamp(wanted);
    if (input == wanted || (wanted > input) != (increment > 0)) {
        sum_ += increment;
    }
    lastMeasured_ = measured;
    return input;
}

void Pid::transfer(Archive& archive) {
    archive.flag(started_);
    for (double* value :
         {&gains_.proportional, &gains_.integral, &gains_.derivative, &lastMeasured_, &sum_}) {
        archive.number(*value);
    }
}

PidGains tunePid(const Design& design, const Shaper& shaper, const State& start,
                 std::span<const double> targets, const Progress& progress) {
    const PidTrial trial{shaper, design.scaledInputLimits(), start, typicalDisturbance(design, shaper),
                         targets};
    PidGains best;
    double leastCost = trial.cost(best);
    const auto tryGains = [&](const PidGains& gains) {
        progress.throwIfCancelled();
        const double cost = trial.cost(gains);
        const bool better = cost < leastCost;
        if (better) {
            best = gains;
            leastCost = cost;
        }
        return better;
    };

    const double unit = trial.limits.width() / design.stateRanges()[shaper.tracked()].width();
    for (const double proportional : {0.1, 0.5, 2.0, 8.0, 32.0, -0.1, -0.5, -2.0, -8.0, -32.0}) {
        for (const double resetRate : {0.02, 0.2, 2.0}) {
            for (const double lead : {0.01, 1.0, 4.0}) {
                tryGains({unit * proportional, unit * proportional * resetRate, unit * proportional * lead});
            }
        }
    }
    for (const double factor : {2.0, 1.4, 1.15}) {
        bool improved = true;
        for (int round = 0; improved && round < 12; ++round) {
            improved = false;
            for (double PidGains::*gain :
                 {&PidGains::proportional, &PidGains::integral, &PidGains::derivative}) {
                for (const double change : {factor, 1 / factor}) {
                    PidGains gains = best;
                    gains.*gain *= change;
                    improved = tryGains(gains) || improved;
                }
            }
        }
    }
    return best;
}

} // namespace dl
