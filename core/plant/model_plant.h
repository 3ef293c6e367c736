// An identified model as a plant, for a run and for tuning alike.
#pragma once

#include "core/model/sampled_model.h"
#include "core/plant/plant.h"

namespace dl {

/// Gives the plant the model's dynamics and dead time, the record's sensors, and a start at rest in its
/// middle.
void moveAs(Plant& plant, const SampledModel& model, const Identification& found);

/// The physical signals at rest, with the tracked one at that physical level.
State steadySignals(const SampledModel& model, const Identification& found, double level);

} // namespace dl
