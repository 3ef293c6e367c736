#pragma once

#include "core/control/export/export_plan.h"

namespace dl {

/// `whole` is the design over all samples.
void emitEnvelope(CProgram& out, const Design& whole, const ExportPlan& plan);
void emitKernels(CProgram& out, const KernelSum& function, const ExportPlan& plan);
/// Both, and the paper's learning.
void emitInverse(CProgram& out, const Controller& controller, const ExportPlan& plan);

} // namespace dl
