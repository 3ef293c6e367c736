// The Supervisor as C.
#pragma once

#include "core/codegen/c_text.h"
#include "core/rig/safety.h"
#include "core/study/options.h"

namespace dl {

void emitSupervisor(CProgram& out, const Study& study, const RunOptions& options, const Safety& safety);

} // namespace dl
