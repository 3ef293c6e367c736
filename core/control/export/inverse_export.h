#pragma once

#include "core/control/export/export_plan.h"

namespace dl {

void emitInverse(CProgram& out, const Controller& controller, const ExportPlan& plan);

} // namespace dl
