// The PID baseline, tuned by the same trial as the method.
#pragma once

#include "core/control/laws/pid.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// The gains are in the surrogates' scaled units.
Regulator pidRegulator(const PidGains& gains, const SurrogateSet& surrogates);

/// In those units, for steps of one row, as `given` is. Only what is not given is searched for.
PidGains tunePid(const TuningTrial& trial, const Progress& progress, const GivenPid& given = {});

} // namespace dl
