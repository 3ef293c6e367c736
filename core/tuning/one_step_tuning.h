// The constants of a loop on a one-step model, by trials on that model.
#pragma once

#include "core/model/one_step/one_step_fit.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// Where all states are measured cleanly, every brisk tuning crosses as fast as the limits allow, and they
/// differ in how closely they settle.
enum class Emphasis { MeanError, Settling };

/// The model that has not seen all rows, and the controller's own with a stronger actuator. A model with
/// hidden states is tried with a weaker one too. `limits` are physical.
SurrogateSet oneStepSurrogates(const OneStepFit& fit, Interval limits);
/// The steps that a level must last.
std::size_t oneStepHold(const OneStepFit& fit, Interval limits, const Demands& demands);
TuningTrial oneStepTrial(const OneStepFit& fit, Interval limits, const Demands& demands, std::size_t hold,
                         Emphasis emphasis = Emphasis::MeanError);

/// TuningTrial::robustCost, but finite for an unstable loop too. Where the model's gain vanishes at some
/// level no loop is stable, and the trial must still choose one.
double oneStepCost(const TuningTrial& trial, const Regulator& regulator, const RegulatorOptions& options,
                   const Progress& progress);

struct OneStepSearch {
    std::shared_ptr<const OneStepFit> fit;
    GivenConstants given;
    std::size_t hold;
    int evaluations = 60;
};

/// The observer and the shaper with its own input: the loop before anything is learned.
Regulator oneStepRegulator(const std::shared_ptr<const OneStepFit>& fit, const TunedConstants& constants,
                           Interval limits);
/// For that loop.
TunedConstants tuneOneStepObserver(const OneStepSearch& search, const TuningTrial& trial,
                                   const Progress& progress);

/// A cautious loop, without a trial.
TunedConstants usualConstants(const OneStepSearch& search, const TuningTrial& trial);

/// The paper's loop, in which the readings are the state.
Regulator directRegulator(const std::shared_ptr<const OneStepFit>& fit,
                          const std::shared_ptr<const KernelInverse>& inverse, LqrWeights costs);
/// What trials run that loop with.
RegulatorOptions directOptions(double integral);
/// For that loop.
TunedConstants tuneDirectLoop(const OneStepSearch& search,
                              const std::shared_ptr<const KernelInverse>& inverse, const TuningTrial& trial,
                              const Progress& progress);

} // namespace dl
