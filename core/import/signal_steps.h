// Plain statistics of how a signal moves. All of them pass over gaps.
#pragma once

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

} // namespace dl::importing
