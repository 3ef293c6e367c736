#pragma once

#include "core/base/small_vector.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace dl {

inline constexpr std::size_t kMaxStates = 8;
inline constexpr std::size_t kMaxDisturbances = 4;

using State = SmallVector<kMaxStates>;
/// Signals that are measured and move the plant, but are not the controller's to set.
using Disturbances = SmallVector<kMaxDisturbances>;
/// A point ω = (x, x⁺) of the inverse's domain, or any other point of up to that size.
using Point = SmallVector<2 * kMaxStates>;

/// A sample as one row, of up to the size of (x, x⁺, u).
using Row = SmallVector<2 * kMaxStates + 1>;

template <class... Parts>
Row joined(const Parts&... parts) {
    Row row;
    (row.append(parts), ...);
    return row;
}

enum class Norm { Infinity, Euclidean };

inline double length(std::span<const double> vector, Norm norm) {
    double total = 0;
    for (const double value : vector) {
        total = norm == Norm::Infinity ? std::max(total, std::abs(value)) : total + value * value;
    }
    return norm == Norm::Infinity ? total : std::sqrt(total);
}

inline bool allFinite(std::span<const double> values) {
    return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

struct Interval {
    double lower = 0;
    double upper = 0;

    double width() const { return upper - lower; }
    double middle() const { return 0.5 * (lower + upper); }
    double at(double share) const { return lower + share * width(); }
    double clamp(double value) const { return std::min(std::max(value, lower), upper); }
    bool contains(double value) const { return lower <= value && value <= upper; }
    bool operator==(const Interval&) const = default;
};

/// The hull of nothing.
inline constexpr Interval kNoRange{INFINITY, -INFINITY};

/// The least interval that holds both.
inline Interval hull(Interval first, Interval second) {
    return {std::min(first.lower, second.lower), std::max(first.upper, second.upper)};
}

/// Requires at least one value.
inline Interval rangeOf(std::span<const double> values) {
    const auto [lowest, highest] = std::ranges::minmax(values);
    return {lowest, highest};
}

} // namespace dl
