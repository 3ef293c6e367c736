// Stand-ins for the plant behind a data file.
#pragma once

#include "core/plant/plant.h"
#include "core/settings/behaviour.h"

namespace dl {

/// The validation model, with the record's sensors. So a run on it is not one on the controller's own model.
Plant identifiedPlant(const TrainingData& data, const Identification& found);

/// What the one-step model fails to explain becomes its disturbance.
Plant oneStepPlant(const TrainingData& data, RecordNoise noise, const Progress& progress);

} // namespace dl
