#include "core/tuning/step_trial.h"

#include "core/loop/model_set.h"

#include <utility>

namespace dl {
namespace {

constexpr StepFigures kLostLoop{INFINITY, INFINITY, false, INFINITY, INFINITY, INFINITY};

/// A loop that goes from one level to the next.
class SteppedLoop {
public:
    SteppedLoop(const Regulator& regulator, const Surrogate& surrogate, const StepTrial& trial)
        : surrogate_(surrogate.withoutNoise()), trial_(trial), span_(rangeOf(trial.levels).width()),
          loop_{regulator, surrogate_.startedAt(trial.levels.front()), Random()} {}

    /// Nothing where the signal is about there already.
    std::optional<StepFigures> stepTo(double level, const Progress& progress) {
        constexpr double kAtRest = 5e-4;
        constexpr double kLostSpans = 100;
        const double target = trial_.options.governor.resting().clamp(level);
        const double size = target - loop_.output();
        const bool counts = std::abs(size) > kLeastTriedStep * span_;
        const double firstDemand = lastDemand_;
        StepFigures figures;
        double error = -1;
        std::size_t step = 0;
        // A dead time must not pass for rest.
        const std::size_t restingSteps = trial_.hold / 8 + surrogate_.wiring.delay + 2;
        for (std::size_t resting = 0; step < trial_.longest && resting < restingSteps; ++step) {
            progress.throwIfCancelled();
            const double demand = loop_.step({level}, trial_.options, surrogate_.conditions).demand;
            figures.travel += std::abs(demand - std::exchange(lastDemand_, demand));
            const double off = loop_.output() - target;
            if (!(std::abs(off) < kLostSpans * span_)) {
                return kLostLoop;
            }
            resting = std::abs(off) < kAtRest * span_ ? resting + 1 : 0;
            const double before = std::abs(std::exchange(error, counts ? off / size : 0));
            figures.overshoot = std::max(figures.overshoot, error);
            figures.responseTime += figures.overshoot == 0 && error < -std::exp(-1.0) ? 1 : 0;
            if (before > kSettlingBand) {
                figures.settlingTime =
                    static_cast<double>(step) + (std::abs(error) > kSettlingBand
                                                     ? 1
                                                     : (before - kSettlingBand) / (before - std::abs(error)));
            }
        }
        // A swing that merely passes through the band at the end does not count.
        figures.settles = figures.settlingTime < 0.9 * static_cast<double>(trial_.longest);
        figures.settlingTime *= 1 + std::log(std::max(1.0, std::abs(error) / kSettlingBand)) / 4;
        figures.shortfall = std::max(0.0, -error);
        figures.travel = (figures.travel - std::abs(lastDemand_ - firstDemand)) /
                         loop_.regulator.units().inputLimits.width();
        return counts ? std::optional(figures) : std::nullopt;
    }

private:
    Surrogate surrogate_;
    const StepTrial& trial_;
    double span_;
    ClosedLoop loop_;
    double lastDemand_ = 0;
};

} // namespace

StepFigures worseOf(const StepFigures& first, const StepFigures& second) {
    return {std::max(first.overshoot, second.overshoot),
            std::max(first.settlingTime, second.settlingTime),
            first.settles && second.settles,
            std::max(first.responseTime, second.responseTime),
            std::max(first.travel, second.travel),
            std::max(first.shortfall, second.shortfall)};
}

StepTrial stepTrialFor(const Demands& demands, std::size_t hold, double rowsPerStep,
                       RegulatorOptions options) {
    // Far beyond the plant's own time, waiting shows nothing more.
    constexpr double kMostHolds = 12;
    const std::vector<double>& given = demands.levels;
    const auto other = std::ranges::find_if(given, [&](double level) { return level != given.front(); });
    const Interval first = rangeOf(std::array{given.front(), other == given.end() ? given.front() : *other});
    const Interval all = rangeOf(given);
    std::vector<double> levels{first.lower, first.upper, all.lower};
    if (first != all) {
        levels.insert(levels.end(), {all.upper, all.lower});
    }
    if (demands.requirements.any() && spreadLevels(given, 3).size() > 2) {
        levels.insert(levels.end(), given.begin(), given.end());
        levels.push_back(given.front());
    }
    levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
    const double holds = Interval{demands.requirements.any() ? 3.0 : 1.5, kMostHolds}.clamp(
        1.3 * demands.requirements.settlingTime.value_or(0) / rowsPerStep / static_cast<double>(hold));
    options.actuator = demands.actuator.inStepsOf(rowsPerStep);
    // A relay's ripple counts against a requirement, but is no reason to prefer a slower loop.
    options.actuator.cycle = demands.requirements.any() ? options.actuator.cycle : 0;
    return {levels, hold, static_cast<std::size_t>(holds * static_cast<double>(hold)), options};
}

StepFigures stepFiguresOf(const Regulator& regulator, const Surrogate& surrogate, const StepTrial& trial,
                          const Progress& progress) {
    SteppedLoop loop(regulator, surrogate, trial);
    StepFigures worst;
    double travel = 0;
    double steps = 0;
    for (const double level : trial.levels) {
        const std::optional<StepFigures> figures = loop.stepTo(level, progress);
        if (figures && figures->isLost()) {
            return kLostLoop;
        }
        if (figures) {
            worst = worseOf(worst, *figures);
            travel += figures->travel;
            ++steps;
        }
    }
    worst.travel = travel / std::max(steps, 1.0);
    return worst;
}

StepFigures stepFiguresOf(const Regulator& regulator, std::span<const Surrogate> surrogates,
                          const StepTrial& trial, const Progress& progress) {
    StepFigures worst;
    for (const Surrogate& surrogate : surrogates) {
        worst = worseOf(worst, stepFiguresOf(regulator, surrogate, trial, progress));
    }
    return worst;
}

} // namespace dl
