#include "core/model/linear/peak_gain.h"

#include <unsupported/Eigen/FFT>

#include <bit>
#include <numbers>
#include <numeric>
#include <span>
#include <utility>

namespace dl {

namespace {

double absoluteSum(std::span<const double> values) {
    return std::transform_reduce(values.begin(), values.end(), 0.0, std::plus(),
                                 [](double value) { return std::abs(value); });
}

double lastQuarterOf(std::span<const double> impulse) {
    return absoluteSum(impulse.last(impulse.size() / 4));
}

} // namespace

std::optional<std::vector<std::vector<double>>>
impulseResponses(const std::function<Phasors(const Frequency&)>& response, std::size_t outputs,
                 std::size_t steps, const Progress& progress) {
    constexpr std::size_t kLongest = std::size_t{1} << 20U;
    constexpr double kDiedOut = 1e-3;
    // At 0 itself, an integrator's pole and the zero that feedback makes of it would not cancel.
    constexpr double kNearlyZero = 1e-7;
    Eigen::FFT<double> transform;
    std::vector<std::vector<Complex>> spectra(outputs);
    for (std::size_t length = std::bit_ceil(std::max<std::size_t>(steps, 64)); length <= kLongest;
         length *= 2) {
        progress.throwIfCancelled();
        const std::vector<std::vector<Complex>> coarser =
            std::exchange(spectra, std::vector(outputs, std::vector<Complex>(length / 2 + 1)));
        for (std::size_t line = 0; line <= length / 2; ++line) {
            const bool known = !coarser.front().empty() && line % 2 == 0;
            const double radians =
                2 * std::numbers::pi * static_cast<double>(line) / static_cast<double>(length);
            const Phasors values = known ? Phasors() : response(Frequency(std::max(radians, kNearlyZero)));
            for (std::size_t output = 0; output < outputs; ++output) {
                spectra[output][line] = known ? coarser[output][line / 2] : values[output];
            }
        }
        std::vector impulses(outputs, std::vector<double>(length));
        for (std::size_t output = 0; output < outputs; ++output) {
            transform.inv(impulses[output].data(), spectra[output].data(), static_cast<Eigen::Index>(length));
        }
        if (std::ranges::all_of(impulses, [](const std::vector<double>& impulse) {
                return lastQuarterOf(impulse) <= kDiedOut * absoluteSum(impulse);
            })) {
            return impulses;
        }
    }
    return std::nullopt;
}

std::optional<std::vector<double>> peakGains(const std::function<Phasors(const Frequency&)>& response,
                                             std::size_t outputs, std::size_t steps,
                                             const Progress& progress) {
    const auto impulses = impulseResponses(response, outputs, steps, progress);
    if (!impulses) {
        return std::nullopt;
    }
    std::vector<double> gains;
    for (const std::vector<double>& impulse : *impulses) {
        // What lies beyond the end has wrapped round, and may have cancelled as much again.
        gains.push_back(absoluteSum(impulse) + 2 * lastQuarterOf(impulse));
    }
    return gains;
}

} // namespace dl
