// The conditions of the theorem in words. Each states what is true of its numbers, whether it passes or not.
#pragma once

#include "core/stability/condition.h"

namespace dl {

/// The name of the one condition that rests on sampling and is no part of the theorem.
inline constexpr const char* kOperatingCondition = "operating_region";
inline constexpr const char* kHoldOutCondition = "proviso";

std::vector<Condition> theoremConditions(const Analysis& analysis, const Premises& premises,
                                         StripTuning strip, const Evaluation& found);

} // namespace dl
