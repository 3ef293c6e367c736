#pragma once

#include "core/base/progress.h"
#include "core/plant/plant.h"
#include "core/settings/settings.h"

namespace dl {

/// Drives the plant with the experiment that the settings ask for. Throws InputError if it diverges, and
/// leaves a note on the data if it goes beyond the plant's operating limit.
TrainingData generateData(const Plant& plant, const Settings& settings, const Progress& progress);

} // namespace dl
