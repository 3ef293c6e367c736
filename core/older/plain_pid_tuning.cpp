#include "core/older/plain_pid_tuning.h"

#include "core/loop/closed_loop.h"
#include "core/tuning/pid_tuning.h"

namespace dl {

PidGains tunePlainPid(const TrainingSet& trainingSet, const Shaper& shaper, const State& start,
                      const Target& target, const Progress& progress) {
    const SurrogateSet surrogates = localSurrogates(trainingSet, shaper);
    const Surrogate& plant = surrogates.plants.front();
    const Trial trial{.target = target,
                      .steps = std::clamp<std::size_t>(target.cycle(), 200, 2000),
                      .conditions = plant.conditions,
                      .survives = surrogates.scaling.states[shaper.tracked()].physical({-1e3, 1e3})};
    // The absolute error weighs the transient and the offset that it leaves alike.
    const auto costOf = [&](const PidGains& gains) {
        double total = 0;
        const bool survives = runTrial(
            {pidRegulator(gains, surrogates),
             {*plant.plant, plant.wiring, surrogates.scaling.physical(start)},
             Random()},
            trial, progress, [&](const TrialStep& done) { total += std::abs(done.output - done.target); });
        return survives ? total : INFINITY;
    };
    PidGains best;
    double leastCost = costOf(best);
    const auto tryGains = [&](const PidGains& gains) {
        const double cost = costOf(gains);
        const bool better = cost < leastCost;
        if (better) {
            best = gains;
            leastCost = cost;
        }
        return better;
    };

    const double unit =
        trainingSet.scaledInputLimits().width() / trainingSet.stateRanges()[shaper.tracked()].width();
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
