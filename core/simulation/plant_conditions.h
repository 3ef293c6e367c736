// A plant as the settings adjust it, with its disturbance and sensor noise.
#pragma once

#include "core/base/random.h"
#include "core/simulation/plant.h"

namespace dl {

struct PlantConditions {
    std::vector<double> constants;
    State disturbance;
    State sensorNoise;
    double actuatorGain = 1;
    double load = 0;

    /// Whether data gathered under `trained` still describe the plant.
    bool isCoveredBy(const PlantConditions& trained) const;

    State measure(const State& state, Random& random) const;
    State advance(const Plant& plant, const State& state, double input, Random& random) const;
};

/// These throw InputError when the settings do not fit the plant.
PlantConditions conditionsOf(const Plant& plant, const Settings& settings);
State startOf(const Plant& plant, const Settings& settings);
Interval inputLimitsOf(const Plant& plant, const Settings& settings);

/// The conditions under which data are generated: the actuator's gain and the load belong to the run alone.
PlantConditions trainingConditionsOf(const Plant& plant, const Settings& settings);

} // namespace dl
