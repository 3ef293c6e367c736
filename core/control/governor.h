// A reference governor. It lets through the target g nearest to the wanted one whose response keeps the
// tracked signal within its limits. All in physical units.
//
// Trials bound that response on the whole set of models, so the governor needs no model and serves any law. A
// move from `origin` to g stays between
//
//   origin − undershoot · (g − origin)   and   g + overshoot · (g − origin),
//
// where the origin follows the target and the reading with a lag. A target thus closes in on a limit
// exponentially, and a plant that first goes the wrong way leaves a limit just as gently.
#pragma once

#include "core/base/archive.h"
#include "core/control/step_record.h"

namespace dl {

inline constexpr Interval kNoLimits{-INFINITY, INFINITY};

struct Governor {
    /// The most margins by which a signal that stays beyond its target pulls that target in.
    static constexpr double kMostOffset = 5;

    Interval limits = kNoLimits;
    double margin = 0;     ///< for noise and measured disturbances; at most half the limits' width
    double overshoot = 0;  ///< as a share of a move
    double undershoot = 0; ///< the same
    double lag = 1;        ///< in steps

    bool hasLimits() const { return limits != kNoLimits; }
    /// The targets at which it lets the signal rest.
    Interval resting() const { return {limits.lower + margin, limits.upper - margin}; }

    bool operator==(const Governor&) const = default;
    /// All but the limits, which are settings.
    void serialize(Archive& archive);
};

class RunningGovernor {
public:
    /// Once a step, for a target within the resting ones.
    Setpoint govern(Setpoint wanted, double reading, const Governor& governor);
    /// The last target that it let through, less the wanted one.
    double heldBack() const { return heldBack_; }
    /// The plant will be taken to rest at its next reading.
    void restart() { *this = {}; }

    void serialize(Archive& archive);

private:
    double admitted(double target, const Governor& governor) const;

    bool started_ = false;
    double laggedTarget_ = 0;
    double laggedReading_ = 0;
    double heldBack_ = 0;
};

} // namespace dl
