// The gains of the PID: the user's own, from the settings pid.*, with any that are not given tuned.
#pragma once

#include "core/control/laws/pid.h"
#include "core/design/study.h"
#include "core/plant/target.h"

namespace dl {

inline constexpr std::array kPidKeys{Key::PidGain, Key::PidIntegralTime, Key::PidDerivativeTime,
                                     Key::PidFilterTime, Key::PidSetpointWeight};

/// Whether the user has typed any of the PID's constants.
bool hasOwnPid(const Settings& settings);

/// Throws InputError for constants that make no controller.
void validatePid(const Settings& settings);

/// Takes a physical gain to the controller's scaled units.
double pidGainScale(const DesignStage& stage);

/// In the controller's scaled units and in steps.
GivenPid givenPidOf(const Study& study);

/// In those units too. Both throw Cancelled.
PidGains pidGainsFor(const Study& study, const Target& target, const Progress& progress);
PidGains cachedPidGains(const Study& study, const Target& target, StageBuild& build,
                        const Progress& progress);

} // namespace dl
