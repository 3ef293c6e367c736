// A plant as the settings adjust it, with its disturbance and sensor noise.
#pragma once

#include "core/control/actuator.h"
#include "core/plant/plant_conditions.h"
#include "core/settings/settings.h"

namespace dl {

/// These throw InputError when the settings do not fit the plant.
PlantConditions conditionsOf(const Plant& plant, const Settings& settings);
Wiring wiringOf(const Plant& plant, const Settings& settings);
State startOf(const Plant& plant, const Settings& settings);
Actuator actuatorOf(const Settings& settings);
Interval inputLimitsOf(const Plant& plant, const Settings& settings);

/// The same settings with the actuator whole and no load, as data are always gathered.
Settings settingsOfTrainedPlant(const Settings& settings);

/// The conditions under which data are generated: the actuator's gain and the load belong to the run alone.
PlantConditions trainingConditionsOf(const Plant& plant, const Settings& settings);

} // namespace dl
