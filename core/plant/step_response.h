// What a step response says while it is still being recorded.
#pragma once

#include <optional>
#include <span>

namespace dl {

/// Nothing can be said of fewer readings.
inline constexpr std::size_t kShortestResponse = 12;

/// Whether the response has moved by far more than its noise and the sensor's quantum.
bool standsOutOfNoise(std::span<const double> response);

/// The steps in which a step response made 63% of its way, or nothing while it is lost in noise or still
/// moving.
std::optional<std::size_t> riseOfSettledStep(std::span<const double> response);

} // namespace dl
