// Plain statistics of how a signal moves. All of them pass over gaps.
#pragma once

#include <cmath>
#include <span>
#include <vector>

namespace dl::importing {

std::vector<double> withoutGaps(std::span<const double> values);

/// The size of each step from one value to the next that differs from it.
std::vector<double> sizesOfChanges(std::span<const double> values);

/// The value below which that share of all lies, or 0 if there are none. Requires no gaps.
double quantileOf(std::vector<double> values, double share);

/// The share of the changes that are as small as the smallest, as those of a coarse sensor are.
double shareOfLeastChanges(std::span<const double> changes);

/// The root mean square of what `term` gives for each row, without gaps.
template <typename Term>
double spreadOf(std::size_t rows, Term term) {
    double sum = 0;
    double count = 0;
    for (std::size_t row = 0; row < rows; ++row) {
        if (const double value = term(row); !std::isnan(value)) {
            sum += value * value;
            ++count;
        }
    }
    return std::sqrt(sum / count);
}

/// The standard deviation.
double deviationOf(std::span<const double> values);

/// The root mean square of their difference.
double distanceOf(std::span<const double> first, std::span<const double> second);

} // namespace dl::importing
