// The targets that were set at the export, and their preview, as C.
#pragma once

#include "core/control/export/c_text.h"
#include "core/plant/target.h"

namespace dl {

/// Every kind but the sine as straight lines between times in steps. For the sine, its middle and amplitude.
CRows cornersOf(const Target& target);

void emitTargets(CProgram& out, const Target& target, const PreviewFilter& preview);

} // namespace dl
