#include "core/import/roles/signal_shape.h"

#include "core/base/state.h"
#include "core/import/signal_steps.h"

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

/// The median of each five values in a row, in which no spike is left.
std::vector<double> runningMedian(std::span<const double> values) {
    constexpr std::ptrdiff_t kWidth = 5;
    std::vector<double> medians;
    for (auto first = values.begin(); values.end() - first >= kWidth; ++first) {
        medians.push_back(quantileOf({first, first + kWidth}, 0.5));
    }
    return medians;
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
        return isSet ? Shape::Stairs : Shape::Smooth;
    }
    const bool leaps = rootMeanSquare(changes) >= 0.2 * range.width();
    return usualHold > 2 && (leaps || changes.size() <= 2 * kFewSteps) ? Shape::Stepwise : Shape::Smooth;
}

std::optional<Impulse> impulseIn(std::span<const double> values) {
    const std::vector<double> energy = energyOf(values);
    const Impulse impulse{static_cast<std::size_t>(std::ranges::max_element(energy) - energy.begin()),
                          rowsHolding(energy)};
    return impulse.width < static_cast<double>(values.size()) / 200 ? std::optional(impulse) : std::nullopt;
}

bool ringsAfter(const Impulse& impulse, std::span<const double> values) {
    constexpr std::size_t kRinging = 20;
    if (impulse.row + kRinging >= values.size()) {
        return false;
    }
    const std::vector<double> energy = energyOf(values);
    const double after = meanOfValues(std::span(energy).subspan(impulse.row + 1, kRinging));
    const std::size_t rowsBefore = std::min(impulse.row, kRinging);
    const double before =
        rowsBefore > 0 ? meanOfValues(std::span(energy).subspan(impulse.row - rowsBefore, rowsBefore)) : 0;
    return rowsHolding(energy) > 10 * impulse.width && after > 4 * std::max(before, meanOfValues(energy));
}

bool marksALevelOf(std::span<const double> flag, std::span<const double> values) {
    // One step of an input parts the values too.
    constexpr std::size_t kConvincingChanges = 4;
    if (sizesOfChanges(flag).size() < kConvincingChanges) {
        return false;
    }
    const double highest = quantileOf(withoutGaps(flag), 1);
    Interval whileSet = kNoRange;
    Interval whileClear = kNoRange;
    for (std::size_t row = 0; row < flag.size(); ++row) {
        if (std::isfinite(flag[row] + values[row])) {
            Interval& range = flag[row] == highest ? whileSet : whileClear;
            range = hull(range, {values[row], values[row]});
        }
    }
    return whileClear.upper <= whileSet.lower || whileSet.upper <= whileClear.lower;
}

StepResponse stepResponseOf(std::span<const double> values) {
    constexpr std::size_t kBlocks = 20;
    const std::vector<double> known = runningMedian(withoutGaps(values));
    if (known.size() < kBlocks) {
        return {};
    }
    // The means of blocks show the course without the noise.
    std::vector<double> course{known.front()};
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
    const double noise = std::max(
        {rootMeanSquare(bends), quantileOf(sizesOfChanges(known), 0), std::abs(rise) / kGreatestClarity});
    const auto isPastHalfway = [&](double value) { return (value - course.front()) / rise > 0.5; };
    return {.isTransient =
                std::reduce(moves.begin(), moves.end()) < 2.5 * std::abs(rise) && std::abs(rise) > 2 * noise,
            .clarity = noise > 0 ? std::abs(rise) / noise : 0,
            .halfwayRow =
                static_cast<std::size_t>(std::ranges::find_if(known, isPastHalfway) - known.begin()),
            .lastLevel = course.back(),
            .rise = rise};
}

} // namespace dl::importing
