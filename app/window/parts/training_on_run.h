#pragma once

#include "app/window/context.h"

namespace dl {

/// Writes the run's samples since the plant last changed to a file, and trains on that, with the targets and
/// the tuning as they are. Undo returns to the run. `source` says what plant the run was on.
void trainOnRun(const Context& context, const Session& run, PlantSource source);

} // namespace dl
