#include "core/tuning/governor_tuning.h"

namespace dl {
namespace {

struct Deviations {
    double most = 0;
    double squares = 0;

    void add(double deviation) {
        most = std::max(most, deviation);
        squares += std::pow(std::max(deviation, 0.0), 2);
    }
};

/// `disturbed` tells whether the record's disturbances act.
Interval wanderOn(const Surrogate& surrogate, const TriedLoop& tried, double level, bool disturbed,
                  const Progress& progress) {
    constexpr std::size_t kMostSteps = 200'000;
    constexpr double kStandardDeviations = 4;
    constexpr double kHeadroom = 1.2;
    const TrainingData* record = disturbed ? tried.replayed.get() : nullptr;
    const std::size_t settling = 4 * tried.hold;
    const std::size_t steps = std::min(record != nullptr ? record->rows() : 6 * tried.hold, kMostSteps);
    ClosedLoop loop{tried.regulator, surrogate.startedAt(level), Random()};
    PlantConditions conditions = surrogate.conditions;
    std::array<Deviations, 2> sides;
    for (std::size_t step = 0; step < settling + steps && std::isfinite(loop.output()); ++step) {
        progress.throwIfCancelled();
        if (record != nullptr) {
            conditions.measured = record->disturbancesAt(step - std::min(step, settling));
        }
        loop.step({level}, tried.options, conditions);
        if (step >= settling) {
            sides[0].add(level - loop.output());
            sides[1].add(loop.output() - level);
        }
    }
    const auto reachOf = [&](const Deviations& side) {
        // A swing has no tails, and disturbances have shown theirs.
        return Interval{kHeadroom * side.most, (record != nullptr ? 1.3 : 1.6) * side.most}.clamp(
            kStandardDeviations * std::sqrt(2 * side.squares / static_cast<double>(steps)));
    };
    return {-reachOf(sides[0]), reachOf(sides[1])};
}

/// One limit, with the level from which it is approached.
struct Approach {
    double from;
    double limit;

    double sign() const { return limit > from ? 1 : -1; }
    double toward(Interval wander) const { return limit > from ? wander.upper : -wander.lower; }
};

/// How far the signal passes the level at which the governor lets it rest.
struct Excess {
    double arriving = 0;
    double leaving = 0;
};

class GovernorTrial {
public:
    GovernorTrial(const TriedLoop& loop, std::vector<Approach> approaches, const Progress& progress)
        : loop_(loop), approaches_(std::move(approaches)), plants_(loop.surrogates.models()),
          progress_(progress) {
        std::ranges::copy(loop.surrogates.likelyChanges(), std::back_inserter(plants_));
        std::ranges::transform(plants_, plants_.begin(), &Surrogate::withoutNoise);
    }

    /// The first of these that keeps that part of the excess within the tolerance, or else the best.
    Governor firstToKeep(std::span<const Governor> candidates, double Excess::*part, double tolerance) const {
        Governor best = candidates.front();
        double least = INFINITY;
        for (const Governor& candidate : candidates) {
            const double excess = excessUnder(candidate).*part;
            if (excess <= tolerance) {
                return candidate;
            }
            // More caution must earn its time.
            if (excess < 0.8 * least) {
                best = candidate;
                least = excess;
            }
        }
        return best;
    }

private:
    Excess excessUnder(const Governor& governor) const {
        const auto steps =
            2 * loop_.hold + static_cast<std::size_t>(4 * governor.lag * (1 + governor.overshoot));
        RegulatorOptions options = loop_.options;
        Excess worst;
        for (const Approach& approach : approaches_) {
            options.governor = governor;
            options.governor.limits = approach.sign() > 0 ? Interval{-INFINITY, approach.limit}
                                                          : Interval{approach.limit, INFINITY};
            const double resting = options.governor.resting().clamp(approach.limit);
            for (const Surrogate& plant : plants_) {
                ClosedLoop loop{loop_.regulator, plant.startedAt(approach.from), Random()};
                const auto excessToward = [&](double target, std::size_t count) {
                    double most = 0;
                    for (std::size_t step = 0; step < count; ++step) {
                        progress_.throwIfCancelled();
                        loop.step({target}, options, plant.conditions);
                        most = std::max(most, approach.sign() * (loop.output() - resting));
                    }
                    return most;
                };
                excessToward(approach.from, 2 * loop_.hold);
                worst.arriving = std::max(worst.arriving, excessToward(approach.limit, steps));
                worst.leaving = std::max(worst.leaving, excessToward(approach.from, loop_.hold));
            }
        }
        return worst;
    }

    const TriedLoop& loop_;
    std::vector<Approach> approaches_;
    std::vector<Surrogate> plants_;
    const Progress& progress_;
};

/// A limit far beyond the models is tried at their edge.
std::vector<Approach> approachesTo(Interval limits, Interval levels, Interval known) {
    const double span = std::min(levels.width(), limits.width());
    std::vector<Approach> approaches;
    if (std::isfinite(limits.upper)) {
        const double limit = std::min(limits.upper, known.upper);
        approaches.push_back({limits.clamp(std::min(levels.lower, limit - span / 2)), limit});
    }
    if (std::isfinite(limits.lower)) {
        const double limit = std::max(limits.lower, known.lower);
        approaches.push_back({limits.clamp(std::max(levels.upper, limit + span / 2)), limit});
    }
    return approaches;
}

} // namespace

Interval wanderAt(const TriedLoop& loop, double level, const Progress& progress) {
    const std::vector<Surrogate> models = loop.surrogates.models();
    return hull(wanderOn(models[0], loop, level, true, progress),
                wanderOn(models[1], loop, level, true, progress));
}

Governor tuneGovernor(const TriedLoop& loop, Interval limits, Interval levels, Interval known,
                      const Progress& progress) {
    constexpr Interval kMargins{0.005, 0.25}; ///< as shares of the targets' span
    const std::vector<Approach> approaches = approachesTo(limits, levels, known);
    const Surrogate& first = loop.surrogates.plants.front();
    double wander = 0;
    double ripple = 0;
    StepFigures steps;
    for (const Approach& approach : approaches) {
        wander = std::max(wander, approach.toward(wanderAt(loop, approach.limit, progress)));
        ripple = std::max(
            ripple, approach.toward(wanderOn(first.withoutNoise(), loop, approach.limit, false, progress)));
        const StepTrial trial{{approach.from, approach.limit}, loop.hold, 2 * loop.hold, loop.options};
        steps = worseOf(steps, stepFiguresOf(loop.regulator, first, trial, progress));
    }
    // The reading is to keep the limit too, since that is what the user and a trip see.
    const double margin =
        std::min(kMargins.clamp((wander + loop.surrogates.sensorError()) / levels.width()) * levels.width(),
                 limits.width() / 2);
    const double lag = Interval{2, 2.0 + static_cast<double>(loop.hold)}.clamp(1.2 * steps.responseTime);

    const GovernorTrial trial(loop, approaches, progress);
    std::vector<Governor> candidates;
    for (const auto& [overshoot, lags] :
         {std::pair(0.15, 1.0), {0.3, 1}, {0.5, 1}, {0.5, 1.7}, {1, 1.7}, {2, 2}, {3, 4}}) {
        candidates.push_back({limits, margin, overshoot, 0, lags * lag});
    }
    Governor found = trial.firstToKeep(candidates, &Excess::arriving, ripple + margin / 2);
    candidates.clear();
    for (const double undershoot : {0.0, 0.1, 0.2, 0.4, 0.8, 1.6}) {
        found.undershoot = undershoot;
        candidates.push_back(found);
    }
    return trial.firstToKeep(candidates, &Excess::leaving, ripple + 0.6 * margin);
}

} // namespace dl
