#include "core/tuning/first_pid_tuning.h"

#include "core/tuning/stand_ins.h"

namespace dl {
namespace {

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

PidGains firstPidTuning(const Design& design, const Shaper& shaper, const State& start,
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
