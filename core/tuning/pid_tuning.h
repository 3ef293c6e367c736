// The PID baseline, tuned by the same trial as the method.
#pragma once

#include "core/control/pid.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// The gains are in the surrogates' scaled units.
Regulator pidRegulator(const PidGains& gains, const SurrogateSet& surrogates);

/// In those units, for steps of one row.
PidGains tunePid(const TuningTrial& trial, const Progress& progress);

} // namespace dl
