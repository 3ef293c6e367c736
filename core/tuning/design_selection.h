// The choice between the designs of a loop. Each is tuned roughly, with the record's own range as the input's
// limits, and all are tried on the one-step model. `levels` are physical. All throw Cancelled.
#pragma once

#include "core/model/identification.h"
#include "core/model/one_step/one_step_fit.h"

namespace dl {

/// A one-step model on which the observer does clearly better than on this one of fixed structure, or else
/// null.
std::shared_ptr<const OneStepFit> oneStepModelInPlaceOf(const Identification& found, const TrainingData& data,
                                                        std::span<const double> levels,
                                                        const Progress& progress);

/// Whether the observer does so much better than the paper's own loop that this is worth giving up the
/// theorem.
bool prefersObserver(const std::shared_ptr<const OneStepFit>& fit,
                     const std::shared_ptr<const TrainingData>& data, std::span<const double> levels,
                     const Progress& progress);

} // namespace dl
