#include "core/plant/step_response.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl {
namespace {

double meanOfQuarter(std::span<const double> values, std::size_t quarter) {
    const std::size_t first = values.size() * quarter / 4;
    const auto part = values.subspan(first, values.size() * (quarter + 1) / 4 - first);
    return std::reduce(part.begin(), part.end()) / static_cast<double>(part.size());
}

} // namespace

bool standsOutOfNoise(std::span<const double> response) {
    // Second differences take a smooth trend off. The later half leaves out a sudden start.
    double roughness = 0;
    double quantum = INFINITY;
    const std::size_t half = response.size() / 2;
    for (std::size_t row = std::max<std::size_t>(half, 2); row < response.size(); ++row) {
        const double move = response[row] - response[row - 1];
        roughness += std::abs(move - response[row - 1] + response[row - 2]) / static_cast<double>(half);
        quantum = move != 0 ? std::min(quantum, std::abs(move)) : quantum;
    }
    const double change = std::abs(meanOfQuarter(response, 3) - response.front());
    return change > 6 * roughness && change > (std::isinf(quantum) ? 0 : 4 * quantum);
}

std::optional<std::size_t> riseOfSettledStep(std::span<const double> response) {
    if (response.size() < kShortestResponse || !standsOutOfNoise(response)) {
        return std::nullopt;
    }
    const double change = meanOfQuarter(response, 3) - response.front();
    if (std::abs(meanOfQuarter(response, 3) - meanOfQuarter(response, 2)) > 0.08 * std::abs(change)) {
        return std::nullopt;
    }
    return std::ranges::find_if(response,
                                [&](double value) { return (value - response.front()) / change >= 0.63; }) -
           response.begin();
}

} // namespace dl
