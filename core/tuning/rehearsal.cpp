#include "core/tuning/rehearsal.h"

namespace dl {

std::size_t crossingSteps(const Cast& cast, Interval levels, std::size_t most) {
    std::size_t slower = 1;
    for (const auto& [from, to] :
         {std::pair(levels.lower, levels.upper), std::pair(levels.upper, levels.lower)}) {
        std::size_t quicker = most;
        for (const double input : {cast.inputLimits.lower, cast.inputLimits.upper}) {
            const std::unique_ptr<StandIn> plant = cast.make(Strain::Stronger, from);
            Random random;
            std::size_t steps = 1;
            // Most of the way, since the last part of a level that is barely within reach takes for ever.
            while (steps < quicker && !((plant->advance(input, random) - from) / (to - from) > 0.8)) {
                ++steps;
            }
            quicker = steps;
        }
        slower = std::max(slower, quicker);
    }
    return slower;
}

Rehearsal::Rehearsal(Cast cast, Demands demands, std::size_t hold)
    : cast_(std::move(cast)), demands_(std::move(demands)), hold_(hold) {}

Rehearsed Rehearsal::play(const ControlLaw& law, Strain strain) const {
    constexpr double kStronger = 1.4;
    constexpr double kLost = 10;
    constexpr std::array kLoads{0.0, -1.0, 0.0, 1.0};
    const std::vector<double>& levels = demands_.levels;
    const double span = rangeOf(levels).width();
    const Interval limits = cast_.inputLimits;
    const std::unique_ptr<StandIn> plant = cast_.make(strain, levels.back());
    const double gain = strain == Strain::Stronger ? kStronger : 1;
    Random random(static_cast<std::uint64_t>(strain));
    Rehearsed sums{0, 0, 0, 0};
    const std::size_t steady = std::max<std::size_t>(hold_ / 6, 1);
    double lastInput = 0;
    for (std::size_t level = 0; level < levels.size(); ++level) {
        const double direction =
            std::copysign(1.0, levels[level] - (level > 0 ? levels[level - 1] : levels.back()));
        for (std::size_t step = 0; step < hold_; ++step) {
            const double load = demands_.load * limits.width() *
                                kLoads[(level + (2 * step >= hold_ ? 1 : 0)) % kLoads.size()];
            const double input = law(plant->read(random), levels[level]);
            const double excess =
                plant->advance(limits.middle() + gain * (input - limits.middle()) + load, random) -
                levels[level];
            const double error = std::abs(excess);
            if (!(error < kLost * (1 + span))) {
                return {};
            }
            sums.meanError += error;
            sums.overshoot = std::max(sums.overshoot, 2 * step < hold_ ? direction * excess / span : 0);
            if (step + steady >= hold_) {
                sums.steadyError += error;
                sums.jitter += std::pow(input - lastInput, 2);
            }
            lastInput = input;
        }
    }
    const auto rests = static_cast<double>(levels.size() * steady);
    return {sums.meanError / static_cast<double>(levels.size() * hold_) / span,
            sums.steadyError / rests / span, std::sqrt(sums.jitter / rests) / limits.width(), sums.overshoot};
}

double Rehearsal::cost(const ControlLaw& law, NoisePath path) const {
    constexpr double kLost = 1e3;
    // By Strain. The plain run keeps a little below the budget, since a few levels show the jitter only
    // roughly. Under strain the input may be busier, but must not start to hunt.
    constexpr std::array kWeights{1.0, 0.4, 0.3};
    constexpr std::array kBudgets{0.92, 1.5, 1.5};
    const double perRow = std::pow(cast_.rowsPerStep, path == NoisePath::Direct ? 0.5 : -0.5);
    double total = 0;
    for (const Strain strain : cast_.strains) {
        const auto index = static_cast<std::size_t>(strain);
        const Rehearsed played = play(ControlLaw(law), strain);
        const double error = (played.meanError + played.steadyError) *
                             std::pow(std::max(played.steadyError, 1e-4), cast_.steadyEmphasis) *
                             (1 + cast_.overshootEmphasis * std::min(played.overshoot, kLost));
        const double excess = std::max(0.0, perRow * played.jitter / (kBudgets[index] * demands_.jitter) - 1);
        total += kWeights[index] * std::min(kLost, error * (1 + 2 * excess));
    }
    return total;
}

} // namespace dl
