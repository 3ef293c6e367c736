// Whether the measured signals are the plant's whole state, as the paper needs them to be.
#pragma once

#include "core/numeric/training_data.h"

namespace dl {

/// True when one step of the measured signals does not tell its input. Either noise swamps the input's
/// effect, or that effect builds up only later, as it does behind a dead time or an unmeasured lag.
bool hidesState(const TrainingData& data);

} // namespace dl
