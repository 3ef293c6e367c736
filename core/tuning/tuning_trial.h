// A regulator tried on surrogate plants, with noise, targets and a load. The method and the PID beside it are
// both tuned by this one measure.
#pragma once

#include "core/loop/robustness.h"
#include "core/tuning/step_trial.h"

namespace dl {

/// The levels at which tuning watches the margins.
inline constexpr std::size_t kTunedLevels = 6;

/// A loop that leaves this share of a step unmade hardly moves.
inline constexpr double kFarShort = 0.3;
inline constexpr double kUnstableCost = 1e30;
/// Loops with less of either count as equally gentle.
inline constexpr StepFigures kNegligibleStep{.overshoot = 0.002, .travel = 0.01};

/// The default of `tuning.sensitivity`.
double usualPeak();

/// The share of a step that is never made, at worst over the models that do not run away.
double shortfallOf(std::span<const StepFigures> steps);

/// A part of the way between two levels.
struct Crossing {
    double from;
    double to;
    double share;
};

/// The steps that it takes with the input at the better of its limits, or `most` if that is less.
std::size_t stepsAtFullInput(const Surrogate& surrogate, const SurrogateSet& set, Crossing crossing,
                             std::size_t most);
/// The steps that the full input takes to move the plant across the levels, the slower way round.
std::size_t crossingSteps(const SurrogateSet& surrogates, Interval levels, std::size_t most);

/// How the sensor's noise gets to the input. That decides what the jitter of a trial in long steps says of
/// rows.
enum class NoisePath { Filtered, Direct };

class TuningTrial {
public:
    TuningTrial(SurrogateSet surrogates, ModelSet models, Demands demands, std::size_t hold);

    const SurrogateSet& surrogates() const { return surrogates_; }
    const ModelSet& models() const { return models_; }
    const Demands& demands() const { return demands_; }
    std::size_t hold() const { return hold_; }

    TuningTrial under(Demands demands) const;
    /// The trial for another peak, in which a loop must stay in order with the one that made these steps on
    /// this trial: on each model no more overshoot and travel for a lower peak, and no less for a higher one.
    TuningTrial nextTo(std::span<const StepFigures> steps, double peak) const;
    /// The logarithm of about how much slower than that neighbour a loop must be.
    double slowing() const { return slowing_; }

    /// Whether the model has missed a mode, which may call for far less gain than is usual.
    bool hasMissedModes() const {
        return std::ranges::count(models_, ModelSource::Residuals, &LevelModels::source) > 0;
    }

    /// The error on all surrogates, raised steeply where the jitter exceeds its budget, or a step of the
    /// target misses a requirement. A loop that is out of order costs more than any that is not.
    double cost(const Regulator& regulator, const RegulatorOptions& options, const Progress& progress,
                NoisePath path = NoisePath::Filtered) const;

    /// At rest on the first surrogate, as a share of the input's range.
    double steadyJitter(const Regulator& regulator, const Progress& progress) const {
        return measure(regulator, {}, 0, progress).jitter;
    }

    /// The factor by which poor margins raise a cost: 1 within the demands, and infinite for an unstable
    /// loop. It rises steeply but smoothly, so a plant that cannot meet them gets the best that is to be had.
    /// This regulator takes steps of one row.
    double marginPenalty(const Regulator& regulator, RegulatorOptions options) const;
    /// Both together, for a trial in steps of one row.
    double robustCost(const Regulator& regulator, const RegulatorOptions& options,
                      const Progress& progress) const {
        return penalised(marginPenalty(regulator, options),
                         [&] { return cost(regulator, options, progress); });
    }

    /// For each model.
    std::vector<StepFigures> stepsOnModels(const Regulator& regulator, const RegulatorOptions& options,
                                           const Progress& progress) const;

    /// An unstable loop is worse than any other, and is not worth a run.
    static double penalised(double penalty, const std::function<double()>& cost) {
        return std::isinf(penalty) ? kUnstableCost : penalty * cost();
    }

private:
    /// Errors are shares of the levels' span, and the jitter of the input's range. All are infinite for a
    /// lost loop.
    struct Measures {
        double meanError = INFINITY;
        double steadyError = INFINITY; ///< late in each level
        double jitter = INFINITY;
        double overshoot = INFINITY; ///< the worst, before the load changes
    };

    /// Each level in turn. Halfway through each, the load comes or goes.
    Measures measure(const Regulator& regulator, const RegulatorOptions& options, std::size_t plant,
                     const Progress& progress) const;

    struct StepBounds {
        Interval overshoot;
        Interval travel;
    };

    /// How far steps on all models lie outside their bounds. It is 0 for a loop that is in order.
    double disorderOf(std::span<const StepFigures> steps) const;
    /// The factor by which those raise a cost, whose mean is `error`.
    double stepPenalty(std::vector<StepFigures> steps, double error) const;
    /// Whether the loop must be gentler than its neighbour.
    bool isSlowed() const { return slowing_ > 0; }
    /// The power to which the limits on the peak and the jitter are raised, so that no requirement buys them.
    double precedence() const { return demands_.requirements.any() || isSlowed() ? 4 : 1; }

    SurrogateSet surrogates_;
    ModelSet models_;
    Demands demands_;
    std::size_t hold_;
    std::vector<StepBounds> bounds_; ///< for each model; empty without a neighbour
    double slowing_ = 0;
};

} // namespace dl
