// A one-step model in words and physical units.
#pragma once

#include "core/base/text.h"

namespace dl {

struct OneStepFit;
struct TrainingData;

Texts describeModel(const OneStepFit& fit, const TrainingData& data);

/// In a few words. `data` are the rows that `after` was refitted to.
std::string describeChange(const OneStepFit& before, const OneStepFit& after, const TrainingData& data);

} // namespace dl
