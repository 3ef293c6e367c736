// A regulator tried on surrogate plants, with noise, targets and a load. The method and the PID beside it are
// both tuned by this one measure.
#pragma once

#include "core/loop/robustness.h"
#include "core/tuning/step_trial.h"

namespace dl {

/// The levels at which tuning watches the margins.
inline constexpr std::size_t kTunedLevels = 6;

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

    /// Whether the model has missed a mode, which may call for far less gain than is usual.
    bool hasMissedModes() const {
        return std::ranges::count(models_, ModelSource::Residuals, &LevelModels::source) > 0;
    }

    /// The error on all surrogates, raised steeply where the jitter exceeds its budget, or a step of the
    /// target misses a requirement.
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

    /// What `search` finds on this trial. Below the usual peak it searches at that one first, and then for a
    /// loop that overshoots less and moves its input less on every model. `loopOf` turns what it found into a
    /// regulator and its options.
    template <class Search, class LoopOf>
    auto gentlyTuned(Search search, LoopOf loopOf, const Progress& progress) const {
        const std::optional<TuningTrial> usual = atUsualPeak();
        if (!usual) {
            const auto found = search(*this);
            const auto shortfallOf = [&](const auto& constants) {
                const auto [regulator, options] = loopOf(constants);
                return shortfall(regulator, options, progress);
            };
            // The price of overshoot can lead a search to a loop that hardly moves.
            constexpr double kFarShort = 0.3;
            const std::optional<TuningTrial> plain = withoutPrices();
            const double missing = plain ? shortfallOf(found) : 0;
            const auto other = missing > kFarShort ? search(*plain) : found;
            return missing > kFarShort && shortfallOf(other) < missing / 2 ? other : found;
        }
        const auto [regulator, options] = loopOf(search(*usual));
        return search(gentlerThan(regulator, options, progress));
    }

    /// An unstable loop is worse than any other, and is not worth a run.
    static double penalised(double penalty, const std::function<double()>& cost) {
        return std::isinf(penalty) ? 1e30 : penalty * cost();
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

    /// Nothing unless the loop must be gentler than that one's.
    std::optional<TuningTrial> atUsualPeak() const;
    /// Nothing unless overshoot and travel have a price, and nothing is required.
    std::optional<TuningTrial> withoutPrices() const;
    /// The share of a step that is never made, at worst over the models that do not run away.
    double shortfall(const Regulator& regulator, const RegulatorOptions& options,
                     const Progress& progress) const;
    TuningTrial gentlerThan(const Regulator& regulator, const RegulatorOptions& options,
                            const Progress& progress) const;
    /// For each model.
    std::vector<StepFigures> stepsOnModels(const Regulator& regulator, const RegulatorOptions& options,
                                           const Progress& progress) const;
    /// The factor by which steps of the target on all models raise a cost, whose mean is `error`.
    double stepPenalty(const Regulator& regulator, const RegulatorOptions& options, double error,
                       const Progress& progress) const;
    /// The power to which the limits on the peak and the jitter are raised, so that no requirement buys them.
    double precedence() const { return demands_.requirements.any() || !ceilings_.empty() ? 4 : 1; }

    SurrogateSet surrogates_;
    ModelSet models_;
    Demands demands_;
    std::size_t hold_;
    std::vector<StepFigures> ceilings_; ///< of the overshoot and the travel on each model; may be empty
};

} // namespace dl
