// How well the study's model follows its record, in words.
#pragma once

#include "core/design/study.h"

namespace dl {

inline constexpr const char* kFitCondition = "fit";

/// "y 64%, rate 80%"
std::string fitsInWords(const Study& study, const FitReport& fit);

/// Nothing where neither the controller nor the simulated plant rests on a fitted model.
std::optional<Condition> fitFinding(const Study& study);

} // namespace dl
