#pragma once

#include "core/control/regulator.h"

namespace dl {

/// A sentence for each disturbance that the latest step held, unless the step before did so too.
std::vector<std::string> newlyHeldDisturbances(const Regulator& regulator, const TrainingData& data);

} // namespace dl
