// Stage 3 of a study: the constants that trials choose, and the paper's training. With the observer the
// constants come first, since they decide the states that it estimates. Without it the trials run on what was
// trained.
#pragma once

#include "core/control/estimators/observer_model.h"
#include "core/design/model_stage.h"
#include "core/method/4_1_training.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

class LocalShaper;

struct TuningStage : ModelStage {
    Behaviour behaviour;
    bool shapesReference = true;
    bool tunesByTrial = false; ///< whether the constants depend on the targets
    Demands demands;
    TrainingOptions training;

    TunedConstants tuned;
    std::shared_ptr<const ObserverModel> observerModel; ///< null unless it observes the structure
    std::shared_ptr<const LocalShaper> localFits;       ///< null with the observer or a one-step model
    Trained trained; ///< with the observer, on the states that it estimates

    bool operator==(const TuningStage&) const = default;

    LearningScheme scheme() const { return training.scheme; }
    const TrainingSet& trainingSet() const { return *trained.trainingSet; }
    const Calibration& calibration() const { return trainingSet().calibration(); }
};

/// Throws InputError and Cancelled.
TuningStage tuningStageOf(const ModelStage& model, StageBuild& build, Progress& progress);

Learning learningOf(const TuningStage& tuning, const Settings& settings);

/// The most samples that a controller behind the observer is trained on.
std::size_t mostEstimatedSamples(const Settings& settings);

/// Of the kernels behind the observer: the given one, or a fortieth of the tracked signal's physical range.
double correctionWidthOf(const TrainingOptions& options, double trackedRange);
/// Throws InputError unless a controller can be trained on these states of an observer.
std::shared_ptr<const TrainingData> validEstimates(TrainingData data);
/// The states that the observer estimates over the record. Throws InputError and Cancelled.
std::shared_ptr<const TrainingData> estimatedData(const ObserverModel& observer, const TrainingData& record,
                                                  std::size_t mostSamples, const Progress& progress);

} // namespace dl
