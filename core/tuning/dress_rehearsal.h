// The last rehearsal with the observer runs the whole regulator, kernel inverse and all. An error on held-out
// samples says little about how an inverse does in the loop, and its imperfections change the jitter.
#pragma once

#include "core/control/observer_model.h"
#include "core/control/training.h"
#include "core/tuning/rehearsal.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

/// The regulator's law in the cast's units, for a rehearsal in steps of one row. The strip is left wide open.
ControlLaw wholeLoop(const Trained& trained, const std::shared_ptr<const ObserverModel>& observerModel,
                     LqrWeights costs, Learning learning);

struct DressRehearsal {
    const Rehearsal& rehearsal;
    std::shared_ptr<const ObserverModel> observerModel;
    const TrainingOptions& options;

    /// Tries narrower kernels than those of `widest`, as long as a step stays quick.
    Trained chooseKernels(const Trained& widest, LqrWeights costs, const Progress& progress) const;
    /// See TunedConstants::detuning.
    double chooseDetuning(const Trained& trained, LqrWeights costs, const Progress& progress) const;
};

} // namespace dl
