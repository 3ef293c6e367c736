// Several models may fit a record equally well, and yet some of them cannot be controlled, or yield a
// controller that fails on the others. So each one's controller is tried on all.
#pragma once

#include "core/model/identification.h"

namespace dl {

/// The candidate to build the controller on, with the best other one as its validation model. `levels` are
/// physical, and the record's own range serves as the input's limits.
Identification selectModel(std::vector<CandidateModel> candidates, std::span<const double> levels,
                           const Progress& progress);

/// Identifies and selects. Where the record holds experiments that one model explains far worse than a model
/// for each, as under a light and a heavy load, the one whose controller does best on all leads, and the
/// others come with it. Throws InputError.
Identification identifyPlant(const TrainingData& data, std::size_t tracked, const ModelChoice& choice,
                             std::span<const double> levels, Progress& progress);

} // namespace dl
