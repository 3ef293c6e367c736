// A plant as the settings adjust it, with its disturbance and sensor noise.
#pragma once

#include "core/base/random.h"
#include "core/plant/plant.h"

namespace dl {

struct PlantConditions {
    std::vector<double> constants;
    State disturbance;
    State sensorNoise; ///< for each sensor
    double actuatorGain = 1;
    double load = 0;

    /// Whether data gathered under `trained` still describe the plant.
    bool isCoveredBy(const PlantConditions& trained) const;
};

/// What does not change during a run: how the plant is read, and how late an input reaches it.
struct Wiring {
    std::vector<std::size_t> sensors; ///< the state that each one reads
    State resolution;
    std::size_t delay = 0;
    /// Signals made from past readings, where the data have such: see ImportOptions.
    std::size_t lags = 0;
    double velocityStep = 0; ///< 0: no velocity

    std::size_t signalCount() const { return sensors.size() * (1 + lags + (velocityStep > 0 ? 1 : 0)); }
};

/// These throw InputError when the settings do not fit the plant.
PlantConditions conditionsOf(const Plant& plant, const Settings& settings);
Wiring wiringOf(const Plant& plant, const Settings& settings);
State startOf(const Plant& plant, const Settings& settings);
Interval inputLimitsOf(const Plant& plant, const Settings& settings);

/// The conditions under which data are generated: the actuator's gain and the load belong to the run alone.
PlantConditions trainingConditionsOf(const Plant& plant, const Settings& settings);

} // namespace dl
