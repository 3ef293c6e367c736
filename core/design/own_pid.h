// The settings pid.*: the user's own PID, or a part of one.
#pragma once

#include "core/control/laws/standard_pid.h"
#include "core/design/study.h"

namespace dl {

inline constexpr std::array kPidKeys{Key::PidGain, Key::PidIntegralTime, Key::PidDerivativeTime,
                                     Key::PidFilterTime, Key::PidSetpointWeight};

/// Whether the user has typed any of the PID's constants.
bool hasOwnPid(const Settings& settings);
bool agreeOnPid(const Settings& first, const Settings& second);

/// Throws InputError for constants that make no controller.
void validatePid(const Settings& settings);

/// Takes a physical gain to the controller's scaled units. This and the next need the study up to its shaper.
double pidGainScale(const Study& study);

/// In the controller's scaled units and in steps.
GivenPid givenPidOf(const Study& study);

} // namespace dl
