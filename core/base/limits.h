// Limits of size that more than one part must agree on. docs/limits.md lists them for users.
#pragma once

#include <cstddef>

namespace dl {

inline constexpr std::size_t kMaxCentres = 2'000;
inline constexpr std::size_t kMaxWindow = 100;
inline constexpr std::size_t kMaxHorizon = 50'000;
inline constexpr std::size_t kMaxOrder = 4;
inline constexpr std::size_t kMaxDelay = 5000;
inline constexpr std::size_t kMaxHistory = 2'000'000;
inline constexpr std::size_t kMaxListLength = 10'000;
inline constexpr std::size_t kMaxTextLength = 20'000;

/// Squares of values, and sums of those, must stay within the range of a double.
inline constexpr double kLargestMagnitude = 1e100;

} // namespace dl
