#include "core/import/signal_steps.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace dl::importing {

std::vector<double> withoutGaps(std::span<const double> values) {
    std::vector<double> known;
    std::ranges::copy_if(values, std::back_inserter(known),
                         [](double value) { return std::isfinite(value); });
    return known;
}

std::vector<double> sizesOfChanges(std::span<const double> values) {
    std::vector<double> sizes;
    double previous = NAN;
    for (const double value : values) {
        if (const double size = std::abs(value - previous); size > 0 && std::isfinite(size)) {
            sizes.push_back(size);
        }
        previous = std::isfinite(value) ? value : previous;
    }
    return sizes;
}

double quantileOf(std::vector<double> values, double share) {
    assert(std::ranges::none_of(values, [](double value) { return std::isnan(value); }));
    if (values.empty()) {
        return 0;
    }
    const auto place = values.begin() + std::lround(share * static_cast<double>(values.size() - 1));
    std::ranges::nth_element(values, place);
    return *place;
}

double shareOfLeastChanges(std::span<const double> changes) {
    if (changes.empty()) {
        return 0;
    }
    // Rounding to decimals makes equal steps differ somewhat.
    const double limit = 1.5 * std::ranges::min(changes);
    const auto least = std::ranges::count_if(changes, [limit](double size) { return size <= limit; });
    return static_cast<double>(least) / static_cast<double>(changes.size());
}

double deviationOf(std::span<const double> values) {
    double mean = 0;
    double count = 0;
    for (const double value : values) {
        mean += std::isnan(value) ? 0 : (value - mean) / ++count;
    }
    return spreadOf(values.size(), [&](std::size_t row) { return values[row] - mean; });
}

double distanceOf(std::span<const double> first, std::span<const double> second) {
    return spreadOf(first.size(), [&](std::size_t row) { return first[row] - second[row]; });
}

} // namespace dl::importing
