// The PID baseline, tuned by the same rehearsal as the method.
#pragma once

#include "core/control/pid.h"
#include "core/tuning/rehearsal.h"

namespace dl {

/// In the cast's units, for steps of one row.
PidGains tunePid(const Rehearsal& rehearsal, const Progress& progress);

} // namespace dl
