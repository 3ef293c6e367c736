// Whether the measured signals are the plant's whole state, as the paper needs them to be.
#pragma once

#include "core/numeric/scaling.h"

namespace dl {

/// True when one step of the measured signals does not tell its input. Either noise swamps the input's
/// effect, or that effect builds up only later, as it does behind a dead time or an unmeasured lag.
bool hidesState(const TrainingData& data);

/// The next readings, from the present ones and the input.
using StepOfReadings = std::function<State(const State& readings, double input)>;

/// The same for that model of one step, in place of a polynomial. It works in these units.
bool hidesState(const TrainingData& data, const Scaling& scaling, const StepOfReadings& next);

} // namespace dl
