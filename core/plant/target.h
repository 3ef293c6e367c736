// The target of the tracked state over time, in physical units.
#pragma once

#include "core/base/state.h"

#include <vector>

namespace dl {

enum class TargetKind { Steps, Sine, Ramp, Manual };

struct Target {
    TargetKind kind = TargetKind::Steps;
    std::vector<double> levels; ///< at least one
    std::size_t hold = 100;
    std::size_t period = 400;
    double manual = 0;
    Interval swing; ///< the range of the levels

    /// The target issued at `step`, for the state one step later.
    double at(std::size_t step) const;
    /// Holds every value that `at` gives.
    Interval range() const;
    /// The steps until the signal repeats.
    std::size_t cycle() const;
};

/// Six levels between the 20th and the 80th percentile of the values.
std::vector<double> levelsInside(std::span<const double> values);

} // namespace dl
