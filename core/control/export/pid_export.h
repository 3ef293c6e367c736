#pragma once

#include "core/codegen/c_text.h"
#include "core/control/pid.h"

namespace dl {

/// The whole way from the readings to the input, since a PID needs no estimator and no shaper.
void emitPid(CProgram& out, const PidGains& gains, Interval scaledLimits);

} // namespace dl
