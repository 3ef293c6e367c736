// The first guess at a plant's hidden states and its dead time, by regressions from row to row.
#pragma once

#include "core/model/one_step/one_step_model.h"
#include "core/model/one_step/stretch.h"

namespace dl {

/// Kernels of this sharpness along every axis follow most plants roughly.
inline constexpr double kPlainSharpness = 1.25;

struct OneStepStructure {
    std::size_t hidden = 0;
    std::size_t delay = 0;
    double lastInput = 0; ///< its share in the first hidden state
    double error = INFINITY;
};

/// From (x, u) to x⁺ − x. The hidden states are the tracked signal's last change, and the change of that.
RegressionSamples laggedSamples(const std::vector<Stretch>& record, std::size_t tracked,
                                OneStepStructure structure);

/// The two of the fewest states among those that a rough fit does not rule out, each with its likeliest dead
/// time. Throws Cancelled.
std::vector<OneStepStructure> likelyStructures(const std::vector<Stretch>& record, std::size_t tracked,
                                               const Progress& progress);

} // namespace dl
