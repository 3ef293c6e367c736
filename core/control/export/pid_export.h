#pragma once

#include "core/control/export/c_text.h"
#include "core/control/laws/pid.h"

namespace dl {

/// The whole way from the readings to the input, since a PID needs no shaper.
void emitPid(CProgram& out, const PidGains& gains, const SteadyInputs& steady);

} // namespace dl
