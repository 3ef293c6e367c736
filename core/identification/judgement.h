// How well an identified model follows a record.
#pragma once

#include "core/identification/identification.h"

namespace dl {

/// Every measured signal as that model gives it on the recorded input, in physical units.
std::vector<std::vector<double>> signalsOf(const Model& model, const Identification& found,
                                           const TrainingData& data);

/// Sets `fit` and the explained shares, for the model `tested`.
void judge(Identification& found, const TrainingData& data);

} // namespace dl
