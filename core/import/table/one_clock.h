// Signals that were sampled at times of their own, on the times of one of them.
#pragma once

#include <span>
#include <vector>

namespace dl::table {

struct TimedValues {
    std::span<const double> times; ///< A value without a time is passed over.
    std::span<const double> values;
};

/// The signal's latest value at each time of the clock, where up to half a step late counts as on time.
/// There are gaps before its first value, and where a signal that comes at even steps fails to come.
std::vector<double> heldOnto(std::span<const double> clock, TimedValues signal);

/// Rows that share a reading of a coarse clock are spread evenly up to the next reading.
std::vector<double> spreadTimes(std::span<const double> times);

} // namespace dl::table
