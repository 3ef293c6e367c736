#include "core/tuning/tuning_trial.h"

#include "core/loop/closed_loop.h"
#include "core/settings/catalog.h"

#include <numeric>

namespace dl {
namespace {

/// 1 at the usual peak, and 12 at 1.2. A required settling time outranks what is only preferred.
double gentlenessOf(const Demands& demands) {
    return Interval{0.12, demands.requirements.settlingTime ? 1.0 : 25}.clamp(
        std::pow((usualPeak() - 1) / (demands.sensitivity - 1), 2));
}

/// The price of overshoot on the changed plants. Who asks for little of it wants little on the real plant
/// too, which is the likelier to differ the more the model misses.
double hedgeOf(const Demands& demands, double misfit) {
    constexpr double kLittleOvershoot = 0.02;
    constexpr double kClearMisfit = 0.02;
    constexpr double kMostPrice = 4;
    if (const std::optional<double>& most = demands.requirements.overshoot) {
        return kMostPrice * std::min(std::pow(misfit / kClearMisfit, 2), 1.0) * kLittleOvershoot /
               (kLittleOvershoot + *most);
    }
    return demands.gentle ? std::max(0.0, gentlenessOf(demands) - 1) / 2 : 0;
}

} // namespace

double usualPeak() {
    return std::get<double>(setting(Key::TuningSensitivity).fallback);
}

double shortfallOf(std::span<const StepFigures> steps) {
    double most = 0;
    for (const StepFigures& figures : steps) {
        most = figures.isLost() ? most : std::max(most, figures.shortfall);
    }
    return most;
}

std::size_t stepsAtFullInput(const Surrogate& surrogate, const SurrogateSet& set, Crossing crossing,
                             std::size_t most) {
    const auto [from, to, share] = crossing;
    std::size_t least = most;
    for (const double input : {set.inputLimits.lower, set.inputLimits.upper}) {
        RunningPlant plant = surrogate.startedAt(from);
        Random random;
        for (std::size_t steps = 1; steps < least; ++steps) {
            plant.advance(input, surrogate.conditions, random);
            if ((plant.trueSignal(set.tracked) - from) / (to - from) > share) {
                least = steps;
            }
        }
    }
    return least;
}

std::size_t crossingSteps(const SurrogateSet& surrogates, Interval levels, std::size_t most) {
    // The last part of a level that is barely within reach takes for ever.
    constexpr double kMostOfTheWay = 0.8;
    Surrogate own = surrogates.plants[1];
    own.conditions = {.disturbance = own.conditions.disturbance};
    const auto steps = [&](double from, double to) {
        return stepsAtFullInput(own, surrogates, {from, to, kMostOfTheWay}, std::max<std::size_t>(most, 1));
    };
    return std::max(steps(levels.lower, levels.upper), steps(levels.upper, levels.lower));
}

TuningTrial::TuningTrial(SurrogateSet surrogates, ModelSet models, Demands demands, std::size_t hold)
    : surrogates_(std::move(surrogates)), models_(std::move(models)), demands_(std::move(demands)),
      hold_(hold) {}

TuningTrial::Measures TuningTrial::measure(const Regulator& regulator, const RegulatorOptions& options,
                                           std::size_t plant, const Progress& progress) const {
    static constexpr std::array kLoads{0.0, -1.0, 0.0, 1.0};
    const Surrogate& surrogate = surrogates_.plants[plant];
    const std::vector<double>& levels = demands_.levels;
    const Interval range = rangeOf(levels);
    const double inputRange = surrogates_.inputLimits.width();
    const double lost = 10 * (surrogates_.scaling.states[surrogates_.tracked].halfRange + range.width());
    const Actuator& actuator = demands_.actuator;
    const Trial trial{
        .target = {.levels = levels, .hold = hold_},
        .steps = levels.size() * hold_,
        .options = {options.tuning, options.reference, actuator.inStepsOf(surrogates_.rowsPerStep)},
        .conditions = surrogate.conditions,
        .survives = {range.lower - lost, range.upper + lost},
        .load = [&](std::size_t step) {
            return demands_.load * inputRange * kLoads[(step + hold_ / 2) / hold_ % kLoads.size()];
        }};
    const std::size_t steady = std::max<std::size_t>(hold_ / 6, 1);
    Measures sums{0, 0, 0, 0};
    double lastInput = 0;
    const auto score = [&](const TrialStep& done) {
        const std::size_t level = done.step / hold_;
        const std::size_t age = done.step % hold_;
        const double excess = (done.output - done.target) / range.width();
        sums.meanError += std::abs(excess);
        if (2 * age < hold_) {
            const double before = level > 0 ? levels[level - 1] : levels.back();
            sums.overshoot = std::max(sums.overshoot, done.target >= before ? excess : -excess);
        }
        if (age + steady >= hold_) {
            sums.steadyError += std::abs(excess);
            // Whatever the tuning, a relay switches twice in a cycle.
            sums.jitter += actuator.isRelay() ? 0 : std::pow(done.actuation.input - lastInput, 2);
        }
        lastInput = done.actuation.input;
    };
    if (!runTrial({regulator, surrogate.startedAt(levels.back()), Random(plant)}, trial, progress, score)) {
        return {};
    }
    const auto steadySteps = static_cast<double>(levels.size() * steady);
    return {sums.meanError / static_cast<double>(trial.steps), sums.steadyError / steadySteps,
            std::sqrt(sums.jitter / steadySteps) / inputRange, sums.overshoot};
}

double TuningTrial::marginPenalty(const Regulator& regulator, RegulatorOptions options) const {
    // A perturbed loop must not only be stable, but come to rest in good time.
    constexpr double kPerturbedShare = 2;
    constexpr double kMostExcess = 10;
    options.actuator = demands_.actuator;
    const std::optional<Robustness> found =
        demands_.sensitivity < kAnySensitivity ? robustnessOf(regulator, options, models_) : std::nullopt;
    if (!found) {
        return 1;
    }
    const double excess = std::max(1.0, found->margins.sensitivityPeak / demands_.sensitivity);
    const double perturbedExcess =
        std::clamp(found->perturbedPeak / (kPerturbedShare * demands_.sensitivity), 1.0, kMostExcess);
    // Within this share, a missed resonance of any phase keeps about to the peak.
    const double resonanceExcess = std::max(1.0, found->resonanceShare / (1 - 1 / demands_.sensitivity));
    const double penalty = std::pow(excess, 5) * std::pow(perturbedExcess * resonanceExcess, 2);
    // Steeper only near the limit, so that no stable loop comes to cost more than an unstable one.
    return penalty * std::pow(std::min(penalty, kMostExcess), precedence() - 1);
}

TuningTrial TuningTrial::under(Demands demands) const {
    TuningTrial other = *this;
    other.demands_ = std::move(demands);
    return other;
}

TuningTrial TuningTrial::nextTo(std::span<const StepFigures> steps, double peak) const {
    TuningTrial next = *this;
    next.demands_.sensitivity = peak;
    next.slowing_ = std::log((demands_.sensitivity - 1) / (peak - 1));
    next.bounds_.clear();
    const auto boundsAt = [&](double figure, double negligible) {
        return next.isSlowed()
                   ? Interval{-INFINITY, std::max(figure, negligible)}
                   : Interval{figure > negligible && std::isfinite(figure) ? figure : -INFINITY, INFINITY};
    };
    for (const StepFigures& figures : steps) {
        StepBounds& bounds =
            next.bounds_.emplace_back(StepBounds{boundsAt(figures.overshoot, kNegligibleStep.overshoot),
                                                 boundsAt(figures.travel, kNegligibleStep.travel)});
        // A higher peak may be just what a missed requirement needs.
        if (figures.overshoot > demands_.requirements.overshoot.value_or(INFINITY)) {
            bounds.overshoot.lower = -INFINITY;
        }
    }
    return next;
}

double TuningTrial::disorderOf(std::span<const StepFigures> steps) const {
    constexpr double kMostDisorder = 1e3;
    // An overshoot of 2% counts as much as the input's whole range.
    constexpr double kOvershootWeight = 50;
    const auto outside = [](double figure, Interval bounds) {
        return bounds.contains(figure) ? 0 : std::abs(figure - bounds.clamp(figure));
    };
    double disorder = 0;
    for (std::size_t index = 0; index < bounds_.size(); ++index) {
        disorder += kOvershootWeight * outside(steps[index].overshoot, bounds_[index].overshoot) +
                    outside(steps[index].travel, bounds_[index].travel);
    }
    return std::min(disorder, kMostDisorder);
}

std::vector<StepFigures> TuningTrial::stepsOnModels(const Regulator& regulator,
                                                    const RegulatorOptions& options,
                                                    const Progress& progress) const {
    const StepTrial trial = stepTrialFor(demands_, hold_, surrogates_.rowsPerStep, options);
    std::vector<StepFigures> figures;
    for (const Surrogate& model : surrogates_.models()) {
        figures.push_back(stepFiguresOf(regulator, model, trial, progress));
    }
    return figures;
}

double TuningTrial::stepPenalty(std::vector<StepFigures> steps, double error) const {
    constexpr double kMostPenalty = 1e12;
    // At the usual peak: the overshoot that is free, the price of more, and the power of the input's travel.
    constexpr double kFreeOvershoot = 0.04;
    constexpr double kOvershootPrice = 4;
    constexpr double kMostPrice = 0.4;
    constexpr double kMostShareOfSteps = 0.8;
    constexpr double kTravelPower = 0.05;
    // The search ends near a bound, on either side, and may have taken long steps.
    constexpr double kShareOfOvershoot = 0.7;
    constexpr double kShareOfSettling = 0.95;
    const StepRequirements& required = demands_.requirements;
    // Beyond the record a model may run away under any loop that moves, and standing still is no cure.
    const bool losesOne = std::ranges::any_of(steps, &StepFigures::isLost);
    std::ranges::replace_if(steps, &StepFigures::isLost, StepFigures());
    const StepFigures found = std::accumulate(steps.begin(), steps.end(), StepFigures(), worseOf);
    const double gentleness = std::min(gentlenessOf(demands_), 1.0);
    const auto beyond = [&](double allowed) { return std::max(0.0, found.overshoot - allowed); };
    double penalty = demands_.gentle ? std::pow(1 + found.travel, kTravelPower * gentleness) : 1;
    if (required.overshoot) {
        penalty *= std::pow(1 + 50 * beyond(kShareOfOvershoot * *required.overshoot), 2);
    } else if (demands_.gentle) {
        // What is only preferred must not cost much error, since some plants cannot help overshooting.
        const double price = kOvershootPrice * gentleness * beyond(kFreeOvershoot / gentleness);
        // Where loads cause most of the error, a small rise of it would hide a far slower response.
        const double ofSteps = std::min(1.0, found.responseTime / static_cast<double>(hold_) / error);
        const double most = std::min(kMostPrice, kMostShareOfSteps * ofSteps);
        penalty *= most > 0 ? 1 + most * std::tanh(price / most) : 1;
    }
    if (required.settlingTime) {
        const double aimed = kShareOfSettling * *required.settlingTime / surrogates_.rowsPerStep;
        const double lateness = std::max(1.0, found.settlingTime / aimed);
        // Steepest where it is nearly met.
        penalty *= std::pow(lateness, 3) * std::min(1 + 10 * (lateness - 1), 2.0);
    }
    if (required.overshoot || isSlowed()) {
        // Nor is never getting there a cure for overshoot.
        penalty *= std::pow(1 + 50 * std::max(0.0, found.shortfall - kFarShort), 2);
    }
    penalty *= losesOne ? 1 + kMostPrice : 1;
    return std::min(penalty, kMostPenalty);
}

double TuningTrial::cost(const Regulator& regulator, const RegulatorOptions& options,
                         const Progress& progress, NoisePath path) const {
    constexpr double kLost = 1e3;
    constexpr double kOutOfOrder = 1e22;
    const bool pricesSteps = demands_.gentle || demands_.requirements.any();
    std::vector<StepFigures> steps =
        pricesSteps ? stepsOnModels(regulator, options, progress) : std::vector<StepFigures>();
    if (const double disorder = disorderOf(steps); disorder > 0) {
        return kOutOfOrder * (1 + disorder);
    }
    const double perRow = std::pow(surrogates_.rowsPerStep, path == NoisePath::Direct ? 0.5 : -0.5);
    double total = 0;
    double weights = 0;
    for (std::size_t index = 0; index < surrogates_.plants.size(); ++index) {
        const Surrogate& surrogate = surrogates_.plants[index];
        const Measures found = measure(regulator, options, index, progress);
        const double error = (found.meanError + found.steadyError) *
                             std::pow(std::max(found.steadyError, 1e-4), surrogates_.steadyEmphasis) *
                             (1 + (surrogates_.overshootEmphasis + hedgeOf(demands_, surrogates_.misfit)) *
                                      std::min(found.overshoot, kLost));
        const double excess =
            std::max(0.0, perRow * found.jitter / (surrogate.jitterAllowance * demands_.jitter) - 1);
        weights += surrogate.weight;
        total += surrogate.weight * std::min(kLost, error * std::pow(1 + 2 * excess, precedence()));
    }
    return pricesSteps ? total * stepPenalty(std::move(steps), total / weights) : total;
}

} // namespace dl
