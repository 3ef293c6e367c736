#include "core/data/signal_shape.h"

#include "core/base/state.h"
#include "core/data/signal_steps.h"

#include <numeric>

namespace dl::importing {
namespace {

double meanOfValues(std::span<const double> values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double rootMeanSquare(std::span<const double> values) {
    return length(values, Norm::Euclidean) / std::sqrt(static_cast<double>(values.size()));
}

/// The rows for which each level but the first and the last is kept.
std::vector<double> holdsOf(std::span<const double> values) {
    std::vector<double> holds;
    std::size_t since = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
        if (values[row] != values[row - 1]) {
            if (since > 0) {
                holds.push_back(static_cast<double>(row - since));
            }
            since = row;
        }
    }
    return holds;
}

/// The squared distance of each value from the median, and 0 for a gap.
std::vector<double> energyOf(std::span<const double> values) {
    const double rest = quantileOf(withoutGaps(values), 0.5);
    std::vector<double> energy;
    for (const double value : values) {
        energy.push_back(std::isfinite(value) ? (value - rest) * (value - rest) : 0);
    }
    return energy;
}

/// The number of rows that hold the energy, if they held it in equal parts.
double rowsHolding(std::span<const double> energy) {
    return std::pow(std::reduce(energy.begin(), energy.end()) / length(energy, Norm::Euclidean), 2);
}

} // namespace

Shape shapeOf(std::span<const double> values) {
    const std::vector<double> known = withoutGaps(values);
    const std::vector<double> changes = sizesOfChanges(known);
    if (changes.empty()) {
        return Shape::Smooth;
    }
    const Interval range = rangeOf(known);
    if (std::ranges::all_of(known,
                            [range](double value) { return value == range.lower || value == range.upper; })) {
        return Shape::TwoValued;
    }
    if (10 * changes.size() > 3 * known.size()) {
        return Shape::Smooth;
    }
    const std::vector<double> holds = holdsOf(known);
    const double usualHold = quantileOf(holds, 0.5);
    constexpr std::size_t kFewSteps = 10;
    constexpr std::size_t kMostStairs = 60;
    if (shareOfLeastChanges(changes) >= 0.8) {
        // Stairs that someone set last about equally long. A sensor's last digit flickers, or slows down.
        const double shortest = quantileOf(holds, 0.1);
        const double spread = changes.size() <= kFewSteps ? 4 : 1.25;
        const bool isSet =
            changes.size() <= kMostStairs && shortest > 2 && quantileOf(holds, 0.9) <= spread * shortest;
        return isSet ? Shape::Stepwise : Shape::Smooth;
    }
    const bool leaps = rootMeanSquare(changes) >= 0.2 * range.width();
    return usualHold > 2 && (leaps || changes.size() <= 2 * kFewSteps) ? Shape::Stepwise : Shape::Smooth;
}

bool strikes(std::span<const double> source, std::span<const double> target) {
    constexpr std::size_t kRinging = 20;
    const std::vector<double> blow = energyOf(source);
    const auto peak = static_cast<std::size_t>(std::ranges::max_element(blow) - blow.begin());
    if (peak + kRinging >= blow.size() || !(rowsHolding(blow) < static_cast<double>(blow.size()) / 200)) {
        return false;
    }
    const std::vector<double> answer = energyOf(target);
    const double after = meanOfValues(std::span(answer).subspan(peak + 1, kRinging));
    const double before =
        peak > 1 ? meanOfValues(std::span(answer).first(peak - 1).last(std::min(peak - 1, kRinging))) : 0;
    return rowsHolding(answer) > 10 * rowsHolding(blow) && after > 4 * std::max(before, meanOfValues(answer));
}

StepResponse stepResponseOf(std::span<const double> values) {
    constexpr std::size_t kBlocks = 20;
    const std::vector<double> known = withoutGaps(values);
    if (known.size() < kBlocks) {
        return {};
    }
    // The means of blocks show the course without the noise.
    std::vector<double> course{quantileOf({known.begin(), known.begin() + 3}, 0.5)};
    const std::size_t size = known.size() / kBlocks;
    for (std::size_t block = 0; block < kBlocks; ++block) {
        course.push_back(meanOfValues(std::span(known).subspan(block * size, size)));
    }
    std::vector<double> bends;
    for (std::size_t row = 2; row < known.size(); ++row) {
        bends.push_back(known[row] - 2 * known[row - 1] + known[row - 2]);
    }
    const std::vector<double> moves = sizesOfChanges(course);
    const double rise = course.back() - course.front();
    // Beyond this, rounding alone would tell noiseless signals apart.
    constexpr double kGreatestClarity = 100;
    const double noise = std::max(rootMeanSquare(bends), std::abs(rise) / kGreatestClarity);
    const auto isPastHalfway = [&](double value) { return (value - course.front()) / rise > 0.5; };
    return {.isTransient =
                std::reduce(moves.begin(), moves.end()) < 2.5 * std::abs(rise) && std::abs(rise) > 2 * noise,
            .clarity = noise > 0 ? std::abs(rise) / noise : 0,
            .halfwayRow =
                static_cast<std::size_t>(std::ranges::find_if(values, isPastHalfway) - values.begin()),
            .lastLevel = course.back(),
            .rise = rise};
}

} // namespace dl::importing
