// Unbroken runs of rows, and the import steps that work on one run at a time.
#pragma once

#include <cstddef>
#include <vector>

namespace dl::importing {

struct Segment {
    std::vector<double> time; ///< In seconds; empty when unknown.
    std::vector<double> input;
    std::vector<std::vector<double>> states;
    std::vector<std::size_t> bridged;              ///< Ascending rows that were filled in.
    std::vector<std::vector<double>> disturbances; ///< They hold from row to row, as the input does.

    std::size_t rows() const { return input.size(); }
    std::size_t samples() const { return input.empty() ? 0 : input.size() - 1; }
    bool isBridged(std::size_t row) const;
    /// The rows from `begin` up to, but without, `end`.
    Segment slice(std::size_t begin, std::size_t end) const;
};

/// Rows at even steps from the first time. States are interpolated linearly. The input holds from row to
/// row and is averaged over each step. Requires time that never goes back.
Segment resampled(const Segment& segment, double step);

/// Puts rows in front in which the states rest at their first values under that input. Drops the time.
Segment afterRest(const Segment& segment, double input, std::size_t rows);

/// Every k-th row, with the input averaged up to the next row kept.
Segment thinned(const Segment& segment, std::size_t every);

/// Appends the states one row back, then two and so on, then their differences divided by `step`. The first
/// rows, which have no past, are dropped.
Segment withHistory(const Segment& segment, std::size_t lags, bool velocity, double step);

} // namespace dl::importing
