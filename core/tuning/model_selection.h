// Several models may fit a record equally well, and yet some of them cannot be controlled, or yield a
// controller that fails on the others. So each one's controller is tried on all.
#pragma once

#include "core/identification/identification.h"

namespace dl {

/// The candidate to build the controller on, with the best other one as its validation model. `levels` are
/// physical, and the record's own range serves as the input's limits.
Identification selectModel(std::vector<CandidateModel> candidates, std::span<const double> levels,
                           const Progress& progress);

} // namespace dl
