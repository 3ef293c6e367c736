// A curve through (−1, −1) and (1, 1) that always rises, so that it has an inverse. The logarithm of its
// slope is a Chebyshev series. It is kept as straight segments, and goes on straight beyond both ends.
#pragma once

#include <algorithm>
#include <array>
#include <span>

namespace dl {

/// Below `position` the slope is exp(logRatio) times what it would be.
struct Kink {
    double position = 0;
    double logRatio = 0;

    bool operator==(const Kink&) const = default;
};

class StaticNonlinearity {
public:
    static constexpr int kSegments = 32;

    /// `shape` holds the series from degree 1 on. None gives the identity. A kink lands on the nearest knot.
    explicit StaticNonlinearity(std::span<const double> shape = {}, Kink kink = {});

    double operator()(double x) const {
        const double place = placeOf(x);
        const int segment = segmentAt(place);
        return knots_[segment] + (place - segment) * (knots_[segment + 1] - knots_[segment]);
    }
    double slope(double x) const {
        const int segment = segmentAt(placeOf(x));
        return (knots_[segment + 1] - knots_[segment]) * kSegments / 2;
    }
    double inverse(double y) const;

private:
    static double placeOf(double x) { return (x + 1) * (kSegments / 2.0); }
    // Written so that NaN lands on a segment too.
    static int segmentAt(double place) {
        return place > 0 ? static_cast<int>(std::min(place, kSegments - 1.0)) : 0;
    }

    std::array<double, kSegments + 1> knots_{};
};

} // namespace dl
