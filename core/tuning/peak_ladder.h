// Robust means gentler. Loops are tuned on a ladder of sensitivity peaks: afresh on the usual rung, and on
// each other from its neighbour, with which it must stay in order. So of any two rungs, the lower never has
// more overshoot or more travel of the input, on any model.
#pragma once

#include "core/numeric/minimise.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// The peak that the loop is tuned for: the highest rung that keeps the demanded one, or that itself where
/// the ladder does not apply.
double tunedPeakOf(const Demands& demands);

/// The peaks to tune for in turn. The last is `tunedPeakOf`.
std::vector<double> rungsFor(const Demands& demands);

/// Changes of a search's constants that slow the loop, or a part of it, by about a factor of e.
using SlowingMoves = std::span<const Constants>;

/// The best constants near those of the neighbouring rung, on a trial that is `nextTo` its loop.
Constants searchNear(const Constants& neighbour, SlowingMoves moves, std::vector<Interval> bounds,
                     const TuningTrial& trial, const std::function<double(const Constants&)>& costOf,
                     const Progress& progress);

/// Loops of one design, each given by its `Tuning`.
template <class Tuning>
struct LoopFamily {
    using Loop = std::pair<Regulator, RegulatorOptions>;

    std::function<Loop(const Tuning&, double rowsPerStep)> loopOf;
    /// The best on that trial: near the neighbour, or afresh without one.
    std::function<Tuning(const TuningTrial&, const std::optional<Tuning>& neighbour)> search;
    NoisePath path = NoisePath::Filtered;

    /// Throws Cancelled.
    Tuning tunedOn(const TuningTrial& asked, const Progress& progress) const {
        // A few percent above the peak.
        constexpr double kMissedPeak = 1.5;
        const std::vector<double> rungs = rungsFor(asked.demands());
        Demands first = asked.demands();
        first.sensitivity = rungs.front();
        TuningTrial trial = asked.under(first);
        Tuning best = afresh(trial, progress);
        bool mayStartAfresh = rungs.back() < rungs.front();
        for (const double peak : std::span(rungs).subspan(1)) {
            trial = trial.nextTo(stepsOf(best, trial, progress), peak);
            // The neighbour is in order with itself, so no loop that is out of order can cost less.
            const auto better = [&](const Tuning& found) {
                return costOf(found, trial, progress) < costOf(best, trial, progress) ? found : best;
            };
            best = better(search(trial, best));
            if (marginPenaltyOf(best, trial) > kMissedPeak && std::exchange(mayStartAfresh, false)) {
                best = better(search(trial, std::nullopt));
            }
        }
        return best;
    }

private:
    Tuning afresh(const TuningTrial& trial, const Progress& progress) const {
        Tuning found = search(trial, std::nullopt);
        Demands plain = trial.demands();
        if (!std::exchange(plain.gentle, false) || plain.requirements.any()) {
            return found;
        }
        // The price of overshoot can lead a search to a loop that hardly moves.
        const double missing = shortfallOf(stepsOf(found, trial, progress));
        if (missing <= kFarShort) {
            return found;
        }
        const Tuning other = search(trial.under(plain), std::nullopt);
        return shortfallOf(stepsOf(other, trial, progress)) < missing / 2 ? other : found;
    }

    std::vector<StepFigures> stepsOf(const Tuning& tuning, const TuningTrial& trial,
                                     const Progress& progress) const {
        const auto [regulator, options] = loopOf(tuning, trial.surrogates().rowsPerStep);
        return trial.stepsOnModels(regulator, options, progress);
    }

    double marginPenaltyOf(const Tuning& tuning, const TuningTrial& trial) const {
        const auto [regulator, options] = loopOf(tuning, 1);
        return trial.marginPenalty(regulator, options);
    }

    double costOf(const Tuning& tuning, const TuningTrial& trial, const Progress& progress) const {
        const auto [regulator, options] = loopOf(tuning, trial.surrogates().rowsPerStep);
        return std::min(marginPenaltyOf(tuning, trial), kUnstableCost) *
               trial.cost(regulator, options, progress, path);
    }
};

} // namespace dl
