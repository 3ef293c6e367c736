// What the input does in a record and its model does not, such as a resonance beyond the model's order.
#pragma once

#include "core/model/identification.h"

namespace dl {

/// Of `found.model`. `data` are the rows that it is of.
std::vector<MissedMode> missedModesOf(const Identification& found, const TrainingData& data);

/// From the physical input to that physical signal, the factor on its modes near a physical level.
double modeScaleAt(const Identification& found, std::size_t signal, double level);

} // namespace dl
