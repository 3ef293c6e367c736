#pragma once

#include "core/control/export/export_plan.h"

namespace dl {

/// The exponential of all kernels, unless the program has it.
void emitDecay(CProgram& out);
void emitEnvelope(CProgram& out, const TrainingSet& trainingSet);
/// With the envelope and the strip. The struct has room for the function's capacity.
void emitKernels(CProgram& out, const KernelSum& function, const TrainingSet& trainingSet,
                 const ExportPlan& plan);
/// The paper's learning, after those and the monitor.
void emitInverse(CProgram& out, const KernelInverse& inverse, const ExportPlan& plan);

} // namespace dl
