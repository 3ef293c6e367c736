// The tasks of the tuning stage where the shaper rests on a one-step model.
#pragma once

#include "core/method/4_1_training.h"
#include "core/model/one_step/one_step_fit.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

struct OneStepDemands {
    std::shared_ptr<const OneStepFit> fit;
    Interval limits;
    Demands demands;
    GivenConstants given;
    bool rehearses;

    bool operator==(const OneStepDemands&) const = default;
};

struct OneStepObserverTask {
    using Result = TunedConstants;

    OneStepDemands asked;

    bool operator==(const OneStepObserverTask&) const = default;
    Result run(Progress& progress) const;
};

struct DirectLoopTask {
    using Result = TunedConstants;

    OneStepDemands asked;
    std::shared_ptr<const KernelInverse> inverse;
    bool integrates; ///< without a trial

    bool operator==(const DirectLoopTask&) const = default;
    Result run(Progress& progress) const;
};

/// How the observer turns a record into samples.
struct Estimation {
    FilterNoise noise;
    std::size_t mostSamples;

    bool operator==(const Estimation&) const = default;
};

/// The states that the observer estimates over the record. Throws InputError.
std::shared_ptr<const TrainingData> estimatedData(const std::shared_ptr<const OneStepFit>& fit,
                                                  const TrainingData& record, const Estimation& estimation);

struct OneStepTrainingTask {
    using Result = Trained;

    std::shared_ptr<const OneStepFit> fit;
    std::shared_ptr<const TrainingData> data;
    TrainingOptions options;
    std::optional<Estimation> estimation; ///< nothing without the observer

    bool operator==(const OneStepTrainingTask&) const = default;
    Result run(Progress& progress) const;
};

} // namespace dl
