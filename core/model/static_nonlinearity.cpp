#include "core/model/static_nonlinearity.h"

#include <cmath>
#include <utility>

namespace dl {

StaticNonlinearity::StaticNonlinearity(std::span<const double> shape, Kink kink) {
    // No part is flatter than about a hundredth of the mean, which keeps the inverse usable.
    constexpr double kLeastSlope = 0.01;
    std::array<double, kSegments> slopes{};
    double total = 0;
    for (int segment = 0; segment < kSegments; ++segment) {
        const double x = (2.0 * segment + 1) / kSegments - 1;
        double before = 1;
        double term = x;
        double logarithm = x < kink.position ? kink.logRatio : 0;
        for (const double weight : shape) {
            logarithm += weight * term;
            term = 2 * x * term - std::exchange(before, term);
        }
        slopes[segment] = logarithm == 0 ? 1 : std::exp(std::clamp(logarithm, -30.0, 30.0));
        total += slopes[segment];
    }
    knots_[0] = -1;
    for (int segment = 0; segment < kSegments; ++segment) {
        knots_[segment + 1] =
            knots_[segment] + 2 * std::lerp(slopes[segment] / total, 1.0 / kSegments, kLeastSlope);
    }
}

double StaticNonlinearity::inverse(double y) const {
    const auto segment = std::upper_bound(knots_.begin() + 1, knots_.end() - 1, y) - knots_.begin() - 1;
    const double place =
        static_cast<double>(segment) + (y - knots_[segment]) / (knots_[segment + 1] - knots_[segment]);
    return 2 * place / kSegments - 1;
}

} // namespace dl
