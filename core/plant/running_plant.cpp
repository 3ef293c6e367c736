#include "core/plant/running_plant.h"

#include "core/identification/sensor_noise.h"

namespace dl {

RunningPlant::RunningPlant(const Plant& plant, const Wiring& wiring, const State& start)
    : plant_(&plant), wiring_(&wiring), state_(start),
      delayBuffer_(wiring.delay, plant.inputRange.clamp(plant.steadyInput ? plant.steadyInput(start) : 0)) {
    for (std::size_t signal = 0; signal < wiring.signalCount(); ++signal) {
        lastSignals_.push_back(start[wiring.sensors[signal % wiring.sensors.size()]]);
    }
}

State RunningPlant::withHistory(State readings) const {
    const std::size_t sensors = readings.size();
    readings.append(std::span(lastSignals_).first(sensors * wiring_->lags));
    for (std::size_t sensor = 0; sensor < sensors && wiring_->velocityStep > 0; ++sensor) {
        readings.push_back((readings[sensor] - lastSignals_[sensor]) / wiring_->velocityStep);
    }
    return readings;
}

State RunningPlant::trueSignals() const {
    State values;
    for (const std::size_t state : wiring_->sensors) {
        values.push_back(state_[state]);
    }
    return withHistory(values);
}

// Both always draw, so that runs with different noise levels stay on the same random sequence.
State RunningPlant::measure(const PlantConditions& conditions, Random& random) {
    State readings;
    for (std::size_t sensor = 0; sensor < wiring_->sensors.size(); ++sensor) {
        readings.push_back(reading(state_[wiring_->sensors[sensor]], conditions.sensorNoise[sensor],
                                   wiring_->resolution[sensor], random));
    }
    return lastSignals_ = withHistory(readings);
}

void RunningPlant::advance(double input, const PlantConditions& conditions, Random& random) {
    const double acting = conditions.actuatorGain * delayBuffer_.exchange(input) + conditions.load;
    state_ = plant_->advanceHidden ? plant_->advanceHidden(state_, hidden_, acting)
                                   : plant_->advance(state_, acting, conditions.constants);
    for (std::size_t axis = 0; axis < state_.size(); ++axis) {
        state_[axis] += random.uniform(-conditions.disturbance[axis], conditions.disturbance[axis]);
    }
}

State RunningPlant::takeReadings(const State& readings, bool first) {
    for (std::size_t sensor = 0; sensor < readings.size(); ++sensor) {
        state_[wiring_->sensors[sensor]] = readings[sensor];
    }
    for (std::size_t signal = 0; first && signal < lastSignals_.size(); ++signal) {
        lastSignals_[signal] = readings[signal % readings.size()];
    }
    return lastSignals_ = withHistory(readings);
}

void RunningPlant::transfer(Archive& archive) {
    archive.rawNumbers(state_);
    if (archive.format() > 1) {
        archive.rawNumbers(hidden_);
        delayBuffer_.transfer(archive);
        archive.numbers(lastSignals_);
    }
}

} // namespace dl
