// A stand-in for the plant behind a data file.
#pragma once

#include "core/simulation/plant.h"

namespace dl {

Plant fitPlant(const TrainingData& data, const Progress& progress);

} // namespace dl
