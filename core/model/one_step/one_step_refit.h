// A one-step model held against a loop's own steps, and fitted to them anew. Those visit few levels and have
// no dither, so the model keeps its units, its states and its kernels, and changes only as far as they ask.
#pragma once

#include "core/model/one_step/one_step_fit.h"

namespace dl {

/// What the filter fails to foretell from `firstRow` on beyond its noise, as a share of what it owes to the
/// input's moves. Loads and moves that last longer than `rows` do not count. No run is needed, so this serves
/// an unstable plant too.
double unexplainedShare(const OneStepFit& fit, const TrainingData& data, std::size_t firstRow, double rows);

/// The negative logarithm of the likelihood of those rows, with whatever loads suit this model best.
double costDespiteLoads(const OneStepFit& fit, const TrainingData& data, std::size_t firstRow);

/// No rows are held out, so `tested` is `fitted`. Nothing if the new model can rest nowhere. Throws
/// Cancelled.
std::optional<OneStepFit> refitted(const OneStepFit& old, const TrainingData& data, const Progress& progress);

} // namespace dl
