#pragma once

#include "core/control/export/export_plan.h"

namespace dl {

void emitEnvelope(CProgram& out, const Design& design);
/// With the envelope and the strip. The struct has room for the function's capacity.
void emitKernels(CProgram& out, const KernelSum& function, const Design& design, const ExportPlan& plan);
/// All those, and the paper's learning.
void emitInverse(CProgram& out, const Controller& controller, const ExportPlan& plan);

} // namespace dl
