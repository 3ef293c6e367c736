// How well the study's model follows its record, in words.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

inline constexpr const char* kFitCondition = "fit";

/// "y 64%, rate 80%"
std::string fitsInWords(const RecordStage& stage, const FitReport& fit);

/// Nothing where neither the controller nor the simulated plant rests on a fitted model.
std::optional<Condition> fitFinding(const ModelStage& stage, const std::optional<Condition>& dataFault);

} // namespace dl
