// Whether a measured disturbance and the input moved together. No fit can then tell what each of them did.
#pragma once

#include "core/numeric/training_data.h"

namespace dl {

/// From 0 to 1: the share of either one's variance that the other explains, at once or through lags.
double sharedVariance(const Signal& input, const Signal& disturbance);

inline constexpr double kMovedTogether = 0.9;

} // namespace dl
