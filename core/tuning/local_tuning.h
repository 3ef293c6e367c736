// The input cost and the integral gain of a loop without the observer, by trials of the whole regulator.
#pragma once

#include "core/control/shapers/local_shaper.h"
#include "core/method/4_1_training.h"
#include "core/tuning/tuned_constants.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// The steps that each level needs: 100, unless the plant is slow.
std::size_t localHold(const SurrogateSet& surrogates, Interval levels);

/// `hold` is the run's. The training set and the shaper must outlive it.
TuningTrial localTrial(const TrainingSet& trainingSet, const Shaper& shaper, const Demands& demands,
                       std::size_t hold);

/// Fills in the input cost, unless it is given, and the integral gain.
void tuneLocally(TunedConstants& constants, const KernelInverse& inverse, const LocalShaper& shaper,
                 const TuningTrial& trial, const GivenConstants& given, const Progress& progress);

} // namespace dl
