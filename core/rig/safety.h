// What keeps a real plant safe, whoever sets its input, and the reasons for which it is stopped.
#pragma once

#include "core/control/actuator.h"
#include "core/control/monitors/response_monitor.h"
#include "core/settings/settings.h"

namespace dl {

struct Safety {
    Interval inputLimits;
    double safeInput = 0;
    Interval trip{-INFINITY, INFINITY}; ///< of the tracked signal
    std::optional<double> timeout;      ///< in seconds; nothing: by the rig's sample rate
    Actuator actuator;
    NoResponseChoice noResponse = NoResponseChoice::Auto;

    bool operator==(const Safety&) const = default;
};

// These throw InputError.

/// `known` is what the device takes, where that is known. Elsewhere the user must give both limits.
Interval rigInputLimitsOf(const Settings& settings, std::optional<Interval> known);
void requireWithin(Interval controllerLimits, std::optional<Interval> rigLimits);
/// A controller may switch or ramp an actuator that need not, but must keep to one that has to.
void requireActuator(const Actuator& ofController, const Actuator& ofRig);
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
    Fault,
    NoResponse
};

std::string_view nameOf(StopCause cause);

/// What became of the safe input.
enum class SafeInputFate {
    Confirmed,   ///< the device answered that it is in force
    Sent,        ///< to a device that has no such answer, and must have a watchdog
    Unconfirmed, ///< the answer did not come, or the device has sent no reading
    NotSent
};

std::string_view nameOf(SafeInputFate fate);

struct RigStop {
    StopCause cause;
    std::string reason;                     ///< whole sentences
    std::optional<SafeInputFate> safeInput; ///< nothing where none was due

    /// Whether the last input may still be in force, so that the user must act.
    bool isUnsafe() const {
        return safeInput == SafeInputFate::Unconfirmed || safeInput == SafeInputFate::NotSent;
    }
};

} // namespace dl
