#include "core/tuning/peak_ladder.h"

namespace dl {
namespace {

/// Each from the usual peak outward.
constexpr std::array kLowerRungs{1.6, 1.5, 1.4, 1.3, 1.2, 1.1, 1.05};
constexpr std::array kHigherRungs{2.0, 2.5, 3.0};

} // namespace

double tunedPeakOf(const Demands& demands) {
    return rungsFor(demands).back();
}

std::vector<double> rungsFor(const Demands& demands) {
    const double peak = demands.sensitivity;
    // A required settling time outranks what is only preferred.
    if (!demands.gentle || demands.requirements.settlingTime || peak > kHigherRungs.back()) {
        return {peak};
    }
    std::vector<double> rungs{usualPeak()};
    std::ranges::copy_if(kHigherRungs, std::back_inserter(rungs), [&](double rung) { return rung <= peak; });
    for (const double rung : kLowerRungs) {
        if (rungs.back() > peak) {
            rungs.push_back(rung);
        }
    }
    return rungs;
}

Constants searchNear(const Constants& neighbour, SlowingMoves moves, std::vector<Interval> bounds,
                     const TuningTrial& trial, const std::function<double(const Constants&)>& costOf,
                     const Progress& progress) {
    const auto size = static_cast<int>(neighbour.size());
    MinimiseOptions options{.starts = {neighbour},
                            .bounds = std::move(bounds),
                            .firstStep = 0.7,
                            .evaluations = size * (size + 1)};
    // The neighbour lies on the edge of all that is in order, where a simplex would only shrink.
    for (const Constants& move : moves) {
        for (const double multiple : {1.0, 2.5}) {
            Constants& start = options.starts.emplace_back(neighbour);
            for (std::size_t index = 0; index < start.size(); ++index) {
                start[index] += multiple * trial.slowing() * move[index];
            }
        }
    }
    return minimise(costOf, options, progress);
}

} // namespace dl
