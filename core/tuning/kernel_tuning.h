// Where a kernel inverse computes the whole input behind the observer, a last trial runs it. An error on
// held-out samples says little about how an inverse does in the loop, and its imperfections change the
// jitter.
#pragma once

#include "core/control/estimators/observer_model.h"
#include "core/method/4_1_training.h"
#include "core/tuning/tuned_constants.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

struct KernelTuning {
    const TuningTrial& trial; ///< in steps of one row
    std::shared_ptr<const ObserverModel> model;
    const TrainingOptions& options;

    /// Tries narrower kernels than those of `widest`, as long as a step stays quick.
    Trained chooseKernels(const Trained& widest, LqrWeights weights, const Progress& progress) const;
    /// See TunedConstants::detuning.
    double chooseDetuning(const Trained& trained, LqrWeights weights, const Progress& progress) const;
    double cost(const Trained& trained, LqrWeights weights, const Progress& progress) const;
};

} // namespace dl
