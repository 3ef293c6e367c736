// The Supervisor as C.
#pragma once

#include "core/codegen/c_text.h"
#include "core/firmware/firmware_plan.h"

namespace dl {

void emitSupervisor(CProgram& out, const FirmwarePlan& plan, const RunOptions& options);

} // namespace dl
