// A one-step model, cut to size.
#pragma once

#include "core/model/one_step/one_step_fit.h"

namespace dl {

/// With no more than `most` kernels, which are fitted to the steps of the whole model, and with
/// steadyLevelsFor(most) steady states. `visited` holds the controller's states. Throws Cancelled.
std::shared_ptr<const OneStepFit> withFewerKernels(const OneStepFit& fit, const TrainingData& visited,
                                                   Interval inputLimits, std::size_t most,
                                                   const Progress& progress);

/// Room that is short of kernels is short of steady states too.
inline std::size_t steadyLevelsFor(std::size_t kernels) {
    return std::min(kMostSteadyLevels, 1 + 3 * kernels);
}

} // namespace dl
