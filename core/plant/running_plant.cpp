#include "core/plant/running_plant.h"

#include "core/model/diagnostics/sensor_noise.h"

namespace dl {

RunningPlant::RunningPlant(const Plant& plant, const Wiring& wiring, const State& start)
    : plant_(&plant), wiring_(&wiring), state_(start),
      delayBuffer_(wiring.delay, plant.inputRange.clamp(plant.steadyInput ? plant.steadyInput(start) : 0)),
      paths_(plant.paths.paths) {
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

Disturbances RunningPlant::disturbances(const PlantConditions& conditions) const {
    const TrainingData* record = wiring_->replayed.get();
    return conditions.measured.empty() && record != nullptr ? record->disturbancesAt(steps_ % record->rows())
                                                            : conditions.measured;
}

State RunningPlant::nextUnder(const Disturbances& measured, double input, const PlantConditions& conditions) {
    if (measured.empty()) {
        return plant_->advance(state_, input, conditions.constants, hidden_);
    }
    if (!plant_->advance.hasHiddenState()) {
        constants_ = conditions.constants;
        std::ranges::copy(std::span(measured).first(plant_->measured.size()),
                          constants_.end() - std::ssize(plant_->measured));
        return plant_->advance(state_, input, constants_, hidden_);
    }
    const Scaling& scaling = plant_->paths.scaling;
    const double unit = scaling.states[plant_->tracked].halfRange;
    paths_.take(scaling.scaledDisturbances(measured));
    State state = state_;
    state[plant_->tracked] -= unit * paths_.outputEffect();
    hidden_.force = paths_.force();
    state = plant_->advance(state, input, {}, hidden_);
    paths_.advance();
    state[plant_->tracked] += unit * paths_.outputEffect();
    return state;
}

void RunningPlant::advance(double input, const PlantConditions& conditions, Random& random) {
    const double delivered = plant_->hysteresis.isNone() ? input : valve_.move(plant_->hysteresis, input);
    const double acting = conditions.acting(delayBuffer_.exchange(delivered));
    state_ = nextUnder(disturbances(conditions), acting, conditions);
    ++steps_;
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

void RunningPlant::serialize(Archive& archive) {
    archive.rawNumbers(state_);
    if (archive.format() > 1) {
        archive.rawNumbers(hidden_.model);
        delayBuffer_.serialize(archive);
        archive.numbers(lastSignals_);
    }
    if (archive.format() > 4) {
        paths_.serialize(archive);
        archive.count(steps_, kMaxCounter);
    }
    if (archive.format() > 5) {
        valve_.serialize(archive);
    }
}

} // namespace dl
