#pragma once

#include "core/control/export/export_plan.h"

namespace dl {

void emitEnvelope(CProgram& out, const Design& design);
/// With the envelope and the strip. The struct has room for the function's capacity.
void emitKernels(CProgram& out, const KernelSum& function, const Design& design, const ExportPlan& plan);
/// The paper's learning, after those and the monitor.
void emitInverse(CProgram& out, const Controller& controller, const ExportPlan& plan);

} // namespace dl
