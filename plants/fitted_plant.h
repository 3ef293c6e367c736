// Models of the plant behind a data file.
#pragma once

#include "core/design/plant_factory.h"
#include "core/older/behaviour.h"
#include "core/plant/plant.h"

namespace dl {

/// The validation model, with the record's sensors. So a run on it is not one on the controller's own model.
Plant identifiedPlant(const TrainingData& data, const Identification& found);

/// Likewise the model that has not seen the last rows.
Plant oneStepPlant(const TrainingData& data, const OneStepFit& fit);

/// Of older sessions. What its model fails to explain becomes its disturbance.
Plant freeRunKernelPlant(const TrainingData& data, RecordNoise noise, const Progress& progress);

/// The one of these that suits the data. Throws InputError without any.
Plant fittedPlant(const Settings& settings, const Measured* measured, const Progress& progress);

} // namespace dl
