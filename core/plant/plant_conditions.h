// How a plant is read and driven, and how it differs from its description.
#pragma once

#include "core/plant/plant.h"

namespace dl {

struct PlantConditions {
    std::vector<double> constants;
    State disturbance;
    State sensorNoise; ///< for each sensor
    double actuatorGain = 1;
    double load = 0;
    Disturbances measured; ///< empty: those of the record are replayed

    double acting(double input) const { return actuatorGain * input + load; }
    /// Whether data gathered under `trained` still describe the plant.
    bool isCoveredBy(const PlantConditions& trained) const;

    bool operator==(const PlantConditions&) const = default;
};

/// One step without noise or dead time, from a state at which any hidden one is 0.
inline State nextState(const Plant& plant, const State& state, double input,
                       const PlantConditions& conditions) {
    HiddenState hidden;
    return plant.advance(state, conditions.acting(input), conditions.constants, hidden);
}

/// What does not change during a run: how the plant is read, and how late an input reaches it.
struct Wiring {
    std::vector<std::size_t> sensors; ///< the state that each one reads
    State resolution;
    std::size_t delay = 0;
    /// Signals made from past readings, where the data have such: see ImportOptions.
    std::size_t lags = 0;
    double velocityStep = 0;                      ///< 0: no velocity
    std::shared_ptr<const TrainingData> replayed; ///< the record with the measured disturbances, or null

    std::size_t signalCount() const { return sensors.size() * (1 + lags + (velocityStep > 0 ? 1 : 0)); }

    bool operator==(const Wiring&) const = default;
};

inline bool PlantConditions::isCoveredBy(const PlantConditions& trained) const {
    return constants == trained.constants && actuatorGain == trained.actuatorGain && load == trained.load &&
           std::ranges::equal(disturbance, trained.disturbance, std::less_equal()) &&
           std::ranges::equal(sensorNoise, trained.sensorNoise, std::less_equal());
}

} // namespace dl
