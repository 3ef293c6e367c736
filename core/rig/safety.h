// What keeps a real plant safe, whoever sets its input, and the reasons for which it is stopped.
#pragma once

#include "core/settings/settings.h"

namespace dl {

struct Safety {
    Interval inputLimits;
    double safeInput = 0;
    Interval trip{-INFINITY, INFINITY}; ///< of the tracked signal
    std::optional<double> timeout;      ///< in seconds; nothing: by the rig's pace

    bool operator==(const Safety&) const = default;
};

// These throw InputError.

/// `known` is what the device takes, where that is known. Elsewhere the user must give both limits.
Interval rigInputLimitsOf(const Settings& settings, std::optional<Interval> known);
void requireWithin(Interval controllerLimits, std::optional<Interval> rigLimits);
double safeInputOf(const Settings& settings, Interval inputLimits);
Safety safetyOf(const Settings& settings, Interval inputLimits);

enum class StopCause {
    Completed,
    User,
    Trip,
    Silence,
    Disconnected,
    NotFinite,
    Diverged,
    Closed,
    Signal,
    Fault
};

std::string_view nameOf(StopCause cause);

struct RigStop {
    StopCause cause;
    std::string reason; ///< whole sentences
};

} // namespace dl
