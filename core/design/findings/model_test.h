// The study's model of the plant, tried on measurements.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

struct ModelTest {
    std::shared_ptr<const TrainingData> data;
    FitReport fit; ///< of rows of those
};

/// On the rows of the training data that judge it. Nothing where no model was fitted.
std::optional<ModelTest> testOnTrainingData(const ModelStage& stage);

/// Nothing without validation data, or where the plant has states that those do not hold.
std::optional<ModelTest> testOnValidationData(const ModelStage& stage,
                                              const std::shared_ptr<const TrainingData>& validation);

inline constexpr const char* kFitCondition = "fit";

/// "y 64%, rate 80%"
std::string fitsInWords(const RecordStage& stage, const FitReport& fit);

/// Nothing where neither the controller nor the simulated plant rests on a fitted model.
std::optional<Condition> fitFinding(const ModelStage& stage, const std::optional<Condition>& dataFault);

/// The fault of a record on which the observer has found only a poor one-step model.
std::optional<Condition> poorHiddenStates(const ModelStage& stage);

} // namespace dl
