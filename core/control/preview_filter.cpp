#include "core/control/preview_filter.h"

#include <Eigen/LU>

#include <algorithm>
#include <numeric>

namespace dl {
namespace {

std::vector<double> runningSum(std::vector<double> values) {
    std::partial_sum(values.begin(), values.end(), values.begin());
    return values;
}

/// From where the response sets in to half as far again as it takes to rise, and at least about its lag.
std::vector<PreviewTap> spreadTaps(std::span<const double> stepResponse, double lag) {
    constexpr double kMostTaps = 12;
    const auto firstWhere = [&](const auto& holds) {
        return static_cast<double>(std::ranges::find_if(stepResponse, holds) - stepResponse.begin());
    };
    const double onset = firstWhere([](double value) { return std::abs(value) > 0.01; });
    const double risen = firstWhere([](double value) { return value >= 0.9; });
    const double first = std::clamp(std::floor(lag), 0.0, onset);
    const double last = std::max({onset + 1.5 * (risen - onset), 2 * lag - first, first + 1});
    const auto count = static_cast<int>(std::min(kMostTaps, std::floor(last - first) + 1));
    std::vector<PreviewTap> taps(count);
    for (int index = 0; index < count; ++index) {
        taps[index].offset = std::lround(first + (last - first) * index / (count - 1));
    }
    return taps;
}

} // namespace

PreviewFilter previewFilterFor(std::span<const double> impulseResponse) {
    // Larger weights would follow corners a little better, with much larger moves of the input.
    constexpr double kWeightCost = 1e-4;
    constexpr std::ptrdiff_t kMostRows = 400;
    std::vector<double> step = runningSum({impulseResponse.begin(), impulseResponse.end()});
    const double gain = step.back();
    if (!(gain > 0)) {
        return {};
    }
    std::ranges::transform(step, step.begin(), [gain](double value) { return value / gain; });
    const std::vector<double> ramp = runningSum(step);
    const double lag = static_cast<double>(ramp.size()) - ramp.back();
    const auto rampResponse = [&](std::ptrdiff_t time) {
        return time <= 0 ? 0 : time <= std::ssize(ramp) ? ramp[time - 1] : static_cast<double>(time) - lag;
    };

    PreviewFilter filter{spreadTaps(step, lag)};
    const Eigen::Index count = std::ssize(filter.taps);
    const auto last = static_cast<std::ptrdiff_t>(filter.taps.back().offset);
    const auto width = static_cast<std::ptrdiff_t>(last - filter.taps.front().offset);
    const auto scale = static_cast<double>(width);
    const std::ptrdiff_t stride = 1 + 3 * width / kMostRows;

    // Least squares on the corner of a ramp, with the two constraints in the last rows.
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(count + 2, count + 2);
    Eigen::VectorXd moment = Eigen::VectorXd::Zero(count + 2);
    Eigen::VectorXd row = moment;
    for (std::ptrdiff_t time = -last; time < 2 * width; time += stride) {
        for (Eigen::Index tap = 0; tap < count; ++tap) {
            row[tap] = rampResponse(time + static_cast<std::ptrdiff_t>(filter.taps[tap].offset)) / scale;
        }
        const double share = static_cast<double>(stride) / scale;
        normal += share * row * row.transpose();
        moment += share * row * static_cast<double>(std::max<std::ptrdiff_t>(time, 0)) / scale;
    }
    for (Eigen::Index tap = 0; tap < count; ++tap) {
        normal(tap, tap) += kWeightCost;
        normal(tap, count) = normal(count, tap) = 1;
        normal(tap, count + 1) = normal(count + 1, tap) =
            (static_cast<double>(filter.taps[tap].offset) - lag) / scale;
    }
    moment[count] = 1;
    const Eigen::VectorXd weights = normal.partialPivLu().solve(moment);
    for (Eigen::Index tap = 0; tap < count; ++tap) {
        filter.taps[tap].weight = weights[tap];
    }
    return weights.allFinite() ? filter : PreviewFilter();
}

} // namespace dl
