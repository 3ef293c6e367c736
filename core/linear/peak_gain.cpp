#include "core/linear/peak_gain.h"

#include <unsupported/Eigen/FFT>

#include <bit>
#include <numbers>
#include <numeric>
#include <utility>

namespace dl {

std::optional<std::vector<double>> peakGains(const std::function<Phasors(const Frequency&)>& response,
                                             std::size_t outputs, std::size_t steps,
                                             const Progress& progress) {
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
        std::vector<double> gains;
        std::vector<double> impulse(length);
        for (const std::vector<Complex>& spectrum : spectra) {
            transform.inv(impulse.data(), spectrum.data(), static_cast<Eigen::Index>(length));
            const auto sumFrom = [&](std::size_t first) {
                return std::transform_reduce(impulse.begin() + first, impulse.end(), 0.0, std::plus(),
                                             [](double value) { return std::abs(value); });
            };
            // What lies beyond the end has wrapped round, and may have cancelled as much again.
            if (const double tail = sumFrom(length * 3 / 4); tail <= kDiedOut * sumFrom(0)) {
                gains.push_back(sumFrom(0) + 2 * tail);
            }
        }
        if (gains.size() == outputs) {
            return gains;
        }
    }
    return std::nullopt;
}

} // namespace dl
