#include "core/model/diagnostics/sensor_noise.h"

#include "core/base/state.h"

#include <vector>

namespace dl {
namespace {

/// The mean square of the second differences, which a model's slow errors hardly touch.
template <class Error>
double roughness(std::size_t rows, Error errorAt) {
    double squares = 0;
    std::array<double, 2> before{};
    for (std::size_t row = 0; row < rows; ++row) {
        const double error = errorAt(row);
        squares += row < 2 ? 0 : std::pow(error - 2 * before[0] + before[1], 2);
        before = {error, before[0]};
    }
    return squares / static_cast<double>(std::max<std::size_t>(rows, 3) - 2);
}

} // namespace

double resolutionOf(std::span<const double> readings) {
    std::vector<double> values(readings.begin(), readings.end());
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    // On a grid that matters, values recur.
    if (values.size() < 4 || values.size() > readings.size() * 9 / 10) {
        return 0;
    }
    std::vector<double> gaps(values.size() - 1);
    std::transform(values.begin() + 1, values.end(), values.begin(), gaps.begin(), std::minus());
    std::ranges::sort(gaps);
    const double step = gaps[gaps.size() / 4];
    const auto onGrid = std::ranges::count_if(
        gaps, [&](double gap) { return gap > step / 2 && std::abs(std::remainder(gap, step)) < step / 5; });
    return 10 * onGrid >= 9 * std::ssize(gaps) ? step : 0;
}

double reading(double value, double noise, double resolution, Random& random) {
    return rounded(value + random.uniform(-noise, noise), resolution);
}

double noiseOf(std::span<const double> readings, std::span<const double> modelled, double resolution) {
    const double seen =
        roughness(readings.size(), [&](std::size_t row) { return readings[row] - modelled[row]; });
    // Second differences of uniform noise within ±b have a mean square of 2 b².
    Interval bounds{0, 2 * std::sqrt(seen / 2)};
    for (int halving = 0; halving < 10; ++halving) {
        Random random;
        const double made = roughness(readings.size(), [&](std::size_t row) {
            return reading(modelled[row], bounds.middle(), resolution, random) - modelled[row];
        });
        (made < seen ? bounds.lower : bounds.upper) = bounds.middle();
    }
    return bounds.middle();
}

double whiteNoiseIn(std::span<const double> values) {
    std::vector<double> bends;
    for (std::size_t row = 2; row < values.size(); ++row) {
        bends.push_back(std::abs(values[row] - 2 * values[row - 1] + values[row - 2]));
    }
    if (bends.empty()) {
        return 0;
    }
    // Three quarters of a normal variable lie within 1.15 standard deviations. Steps lie far beyond.
    const auto quartile = bends.begin() + std::ssize(bends) * 3 / 4;
    std::ranges::nth_element(bends, quartile);
    return *quartile / (1.15 * std::sqrt(6.0));
}

} // namespace dl
