#include "core/tuning/tuning_trial.h"

#include "core/loop/closed_loop.h"

#include <numeric>

namespace dl {
namespace {

constexpr double kUsualPeak = 1.7;

/// 1 at the usual peak, and 12 at 1.2. A required settling time outranks what is only preferred.
double gentlenessOf(const Demands& demands) {
    return Interval{0.12, demands.requirements.settlingTime ? 1.0 : 25}.clamp(
        std::pow((kUsualPeak - 1) / (demands.sensitivity - 1), 2));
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

std::size_t crossingSteps(const SurrogateSet& surrogates, Interval levels, std::size_t most) {
    const Surrogate& own = surrogates.plants[1];
    const PlantConditions unperturbed{.disturbance = own.conditions.disturbance};
    std::size_t slower = 1;
    for (const auto& [from, to] :
         {std::pair(levels.lower, levels.upper), std::pair(levels.upper, levels.lower)}) {
        std::size_t quicker = most;
        for (const double input : {surrogates.inputLimits.lower, surrogates.inputLimits.upper}) {
            RunningPlant plant = own.startedAt(from);
            Random random;
            std::size_t steps = 1;
            for (; steps < quicker; ++steps) {
                plant.advance(input, unperturbed, random);
                // Most of the way, since the last part of a level that is barely within reach takes for ever.
                if ((plant.trueSignal(surrogates.tracked) - from) / (to - from) > 0.8) {
                    break;
                }
            }
            quicker = steps;
        }
        slower = std::max(slower, quicker);
    }
    return slower;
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

std::optional<TuningTrial> TuningTrial::atUsualPeak() const {
    if (!demands_.gentle || demands_.sensitivity >= kUsualPeak || demands_.requirements.settlingTime) {
        return std::nullopt;
    }
    TuningTrial usual = *this;
    usual.demands_.sensitivity = kUsualPeak;
    return usual;
}

std::optional<TuningTrial> TuningTrial::withoutPrices() const {
    if (!demands_.gentle || demands_.requirements.any()) {
        return std::nullopt;
    }
    TuningTrial plain = *this;
    plain.demands_.gentle = false;
    return plain;
}

double TuningTrial::shortfall(const Regulator& regulator, const RegulatorOptions& options,
                              const Progress& progress) const {
    double most = 0;
    for (const StepFigures& figures : stepsOnModels(regulator, options, progress)) {
        most = figures.isLost() ? most : std::max(most, figures.shortfall);
    }
    return most;
}

TuningTrial TuningTrial::gentlerThan(const Regulator& regulator, const RegulatorOptions& options,
                                     const Progress& progress) const {
    // A loop that has neither must still leave room for one that is as good as that.
    constexpr double kSlightOvershoot = 5e-4;
    constexpr double kSlightTravel = 5e-3;
    // The ceilings fall with the peak, so that those below the usual one keep their order too.
    const double share = std::sqrt((demands_.sensitivity - 1) / (kUsualPeak - 1));
    TuningTrial gentler = *this;
    for (const StepFigures& usual : stepsOnModels(regulator, options, progress)) {
        gentler.ceilings_.push_back({.overshoot = share * usual.overshoot + kSlightOvershoot,
                                     .travel = share * usual.travel + kSlightTravel});
    }
    return gentler;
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

double TuningTrial::stepPenalty(const Regulator& regulator, const RegulatorOptions& options, double error,
                                const Progress& progress) const {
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
    if (!demands_.gentle && !required.any()) {
        return 1;
    }
    std::vector<StepFigures> each = stepsOnModels(regulator, options, progress);
    // Beyond the record a model may run away under any loop that moves, and standing still is no cure.
    const bool losesOne = std::ranges::any_of(each, &StepFigures::isLost);
    std::ranges::replace_if(each, &StepFigures::isLost, StepFigures());
    const StepFigures found = std::accumulate(each.begin(), each.end(), StepFigures(), worseOf);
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
    if (required.overshoot || !ceilings_.empty()) {
        // Nor is never getting there a cure for overshoot.
        constexpr double kFarShort = 0.3;
        penalty *= std::pow(1 + 50 * std::max(0.0, found.shortfall - kFarShort), 2);
    }
    penalty *= losesOne ? 1 + kMostPrice : 1;
    double excess = 0;
    for (std::size_t index = 0; index < ceilings_.size(); ++index) {
        excess = std::max({excess, 50 * (each[index].overshoot - ceilings_[index].overshoot),
                           each[index].travel / ceilings_[index].travel - 1});
    }
    return std::min(penalty * std::pow(1 + excess, 3), kMostPenalty);
}

double TuningTrial::cost(const Regulator& regulator, const RegulatorOptions& options,
                         const Progress& progress, NoisePath path) const {
    constexpr double kLost = 1e3;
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
    return total * stepPenalty(regulator, options, total / weights, progress);
}

} // namespace dl
