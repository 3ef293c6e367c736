// How well an identified model follows a record.
#pragma once

#include "core/identification/identification.h"

namespace dl {

/// Every measured signal as that model gives it on the recorded input, in physical units.
std::vector<std::vector<double>> signalsOf(const Model& model, const Identification& found,
                                           const TrainingData& data);

/// Sets `fit` and the explained shares, for the model `tested`.
void judge(Identification& found, const TrainingData& data);

/// The error of `found.model` on another record from `firstRow` on, as a share of that signal's own moves.
/// Both are without what lasts longer than `rows`.
double unexplainedShare(const Identification& found, const TrainingData& data, std::size_t firstRow,
                        double rows);

/// The size of the error, by that measure and in physical units, that an unmeasured load of 1 leaves near a
/// level.
double loadErrorOf(const Identification& found, double level, double rows);

} // namespace dl
