// Section 2. The plant x⁺ = g(x, u) + e of (1) is known only by the training data (4): samples of the input u
// and of ω = (x, x⁺). The method learns the inverse, from ω to u.
#pragma once

#include "core/numeric/scaling.h"

namespace dl {

/// ω = (x, x⁺), or (x, (x⁺ − x)/s) in increment coordinates. That map is linear, so it is just another norm.
struct Coordinates {
    State incrementScale; ///< s; empty in plain coordinates

    bool usesIncrements() const { return !incrementScale.empty(); }
    Point omega(const State& state, const State& next) const;
    /// Half the sides of the box that holds ω while x and x⁺ vary by up to the given amounts.
    Point halfSides(const State& ofState, const State& ofNext) const;
    /// The most that ω moves when x moves by 1 and x⁺ stays.
    double magnification(Norm norm) const;
};

Coordinates incrementCoordinates(std::span<const Sample> samples);

/// The samples as (ω, u).
std::vector<Row> inverseRows(std::span<const Sample> samples, const Coordinates& coordinates);

} // namespace dl
