// A one-step model in words and physical units.
#pragma once

#include "core/base/text.h"

namespace dl {

struct OneStepFit;
struct TrainingData;

Texts describeModel(const OneStepFit& fit, const TrainingData& data);

} // namespace dl
