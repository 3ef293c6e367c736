// The Supervisor as C.
#pragma once

#include "core/control/export/c_text.h"
#include "core/export/firmware_plan.h"

namespace dl {

void emitSupervisor(CProgram& out, const FirmwarePlan& plan, const RunOptions& options);

} // namespace dl
