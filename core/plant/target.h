// The target of the tracked state over time, in physical units.
#pragma once

#include "core/control/preview_filter.h"
#include "core/control/step_record.h"
#include "core/plant/profile.h"

#include <memory>

namespace dl {

enum class TargetKind { Steps, Sine, Ramp, Manual, Profile };

struct Target {
    TargetKind kind = TargetKind::Steps;
    std::vector<double> levels; ///< at least one
    std::size_t hold = 100;
    std::size_t period = 400;
    double manual = 0;
    Interval swing;                         ///< the range of the levels
    std::shared_ptr<const Profile> profile; ///< for that kind, with its times in steps; it lasts one period
    std::shared_ptr<const PreviewFilter> preview; ///< null where the targets are not anticipated

    bool isStepped() const { return kind == TargetKind::Steps || kind == TargetKind::Manual; }

    /// The target issued at `step`, for the state one step later.
    double at(std::size_t step) const;
    Setpoint setpointAt(std::size_t step) const;
    /// Holds every value that `at` gives.
    Interval range() const;
    /// The steps until the signal repeats.
    std::size_t cycle() const;

    bool operator==(const Target&) const = default;
};

/// Six levels between the 20th and the 80th percentile of the values.
std::vector<double> levelsInside(std::span<const double> values);

} // namespace dl
