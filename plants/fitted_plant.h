// A stand-in for the plant behind a data file: a linear model plus ridge-fitted kernels on (x, u).
//
// It is fitted to the first three quarters of the rows and judged by running freely over the last quarter,
// which plays no part in the fit or in the choice of its smoothness.
#pragma once

#include "core/simulation/plant.h"

namespace dl {

Plant fitPlant(const TrainingData& data, const Progress& progress);

} // namespace dl
