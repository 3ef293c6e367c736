#include "core/import/repair/spikes.h"

#include "core/base/text.h"
#include "core/import/signal_steps.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

constexpr std::size_t kLongestSpike = 3;

/// The range of the levels that the signal reaches and keeps for longer than a spike.
Interval lastingRange(std::span<const double> values) {
    Interval range = kNoRange;
    for (std::size_t row = 0; row + kLongestSpike < values.size(); ++row) {
        const std::span<const double> window = values.subspan(row, kLongestSpike + 1);
        if (std::ranges::all_of(window, [](double value) { return std::isfinite(value); })) {
            const auto [lowest, highest] = std::ranges::minmax(window);
            range = {std::min(range.lower, highest), std::max(range.upper, lowest)};
        }
    }
    return range;
}

/// Four steps of five are no larger. At least the smallest step, which a coarse sensor takes only now and
/// then.
double largerStep(std::span<const double> values) {
    std::vector<double> steps;
    double smallest = INFINITY;
    for (std::size_t row = 1; row < values.size(); ++row) {
        if (const double step = std::abs(values[row] - values[row - 1]); std::isfinite(step)) {
            steps.push_back(step);
            smallest = step > 0 ? std::min(smallest, step) : smallest;
        }
    }
    const auto place = steps.begin() + std::ssize(steps) * 4 / 5;
    std::ranges::nth_element(steps, place);
    return std::max(*place, smallest / 2);
}

void dropReadings(std::vector<double>& values, std::span<const std::size_t> rows, const Column& column,
                  std::span<const std::size_t> dataRows, std::vector<std::string>& notes) {
    std::vector<std::string> readings;
    for (const std::size_t row : rows) {
        readings.push_back(roundedText(values[row], 6) + " in data row " + std::to_string(dataRows[row]));
        values[row] = NAN;
    }
    if (!readings.empty()) {
        notes.push_back("Left out of " + inQuotes(column.name) +
                        " for lying alone, far from all other readings: " + table::someOf(readings) + ".");
    }
}

/// The row that the signal reaches by its largest step.
std::size_t rowOfLargestStep(std::span<const double> values) {
    std::size_t found = 0;
    double largest = 0;
    for (std::size_t row = 1; row < values.size(); ++row) {
        if (const double step = std::abs(values[row] - values[row - 1]); step > largest) {
            largest = step;
            found = row;
        }
    }
    return found;
}

/// Whether the first reading is far from the second, and the signal never again moves at nearly that pace.
/// Many a sensor has not measured yet when it is first read.
bool startsFalsely(std::span<const double> values) {
    constexpr std::size_t kFewestRows = 50;
    constexpr double kTimesTheLargestStep = 10;
    if (values.size() < kFewestRows) {
        return false;
    }
    const double largest = quantileOf(sizesOfChanges(values.subspan(1)), 1);
    return largest > 0 && std::abs(values[1] - values[0]) > kTimesTheLargestStep * largest;
}

} // namespace

std::vector<std::size_t> spikeRows(std::span<const double> values, double margin) {
    constexpr std::size_t kFewestRows = 20;
    const Interval range = lastingRange(values);
    const auto beyond = [&](double value) { return std::max(range.lower - value, value - range.upper); };
    double allowed = margin * range.width();
    const auto isOutside = [&](double value) { return beyond(value) > allowed; };
    if (values.size() < kFewestRows || !(range.width() > 0) || std::ranges::none_of(values, isOutside)) {
        return {};
    }
    allowed = std::max(allowed, 10 * largerStep(values));
    std::vector<std::size_t> rows;
    double largestLeap = 0;
    for (std::size_t first = 0, end = 1; first < values.size(); first = end++) {
        while (end < values.size() && values[end] == values[first]) {
            ++end;
        }
        if (end - first > kLongestSpike || !isOutside(values[first])) {
            continue;
        }
        // A real leap has a flank, or rings.
        const std::size_t from = first - std::min(first, kLongestSpike);
        const auto around = values.subspan(from, std::min(end + kLongestSpike, values.size()) - from);
        const auto isUnusual = [&](double value) {
            return value != values[first] && beyond(value) > allowed / 2;
        };
        const auto unusual = std::ranges::count_if(around, isUnusual);
        largestLeap = unusual > 1 ? std::max(largestLeap, beyond(values[first])) : largestLeap;
        for (std::size_t row = first; row < end && unusual == 0; ++row) {
            rows.push_back(row);
        }
    }
    std::erase_if(rows, [&](std::size_t row) { return beyond(values[row]) < largestLeap; });
    return rows;
}

void dropSpikes(Segment& record, const ChosenColumns& columns, std::span<const std::size_t> dataRows,
                std::vector<std::string>& notes) {
    const auto followsOneOf = [](std::span<const std::size_t> pulses, std::size_t row, std::size_t soonest) {
        constexpr std::size_t kLatestAnswer = 3;
        const auto pulse = std::ranges::lower_bound(pulses, row - std::min(row, kLatestAnswer));
        return pulse != pulses.end() && *pulse + soonest <= row;
    };
    const std::vector<std::size_t> pulses = spikeRows(record.input, kStateSpikeMargin);
    std::vector<std::size_t> wild = pulses.empty() ? pulses : spikeRows(record.input, kInputSpikeMargin);
    for (std::size_t state = 0; state < record.states.size(); ++state) {
        std::vector<std::size_t> rows = spikeRows(record.states[state], kStateSpikeMargin);
        std::erase_if(rows, [&](std::size_t row) {
            return followsOneOf(pulses, row, 1) && !std::ranges::binary_search(wild, row);
        });
        if (rows.empty() && startsFalsely(record.states[state])) {
            rows.push_back(0);
        }
        dropReadings(record.states[state], rows, *columns.states[state], dataRows, notes);
        if (!wild.empty() && followsOneOf(wild, rowOfLargestStep(record.states[state]), 0)) {
            wild.clear();
        }
    }
    dropReadings(record.input, wild, *columns.input, dataRows, notes);
}

} // namespace dl::importing
