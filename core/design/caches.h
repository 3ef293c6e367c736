// What a study remembers of the checks that follow its live settings.
#pragma once

#include "core/base/recent_results.h"
#include "core/loop/robustness.h"
#include "core/stability/condition.h"

namespace dl {

struct TrialFinding {
    std::optional<Condition> fault;    ///< nothing where the loop tracked
    std::vector<Interval> unreachable; ///< see unreachablePartsOf
};

using TrialCache = RecentResults<Settings, TrialFinding>;

/// All of the live settings that the margins depend on.
struct RobustnessRequest {
    std::vector<double> levels;
    double integral;
    std::size_t window; ///< 0 without learning

    bool operator==(const RobustnessRequest&) const = default;
};

using RobustnessCache = RecentResults<RobustnessRequest, std::optional<Robustness>>;

} // namespace dl
