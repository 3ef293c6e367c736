// What the kernels have learned beyond the model, along one pass through the targets.
#pragma once

#include "core/exploration/pictures/controller_picture.h"

namespace dl {

/// Forces in the input's unit against the tracked signal. Each is about its mean, since a steady force is the
/// observer's to take.
struct CorrectionPicture {
    Points learned;
    /// What the plant adds to the input, beyond the plant that was recorded. Empty where that is not known:
    /// for a fitted plant, and for a change that no force on the input would account for.
    Points truth;
};

/// Requires the residual scheme. Throws Cancelled.
CorrectionPicture pictureCorrection(const Simulation& simulation, const Progress& progress);

} // namespace dl
