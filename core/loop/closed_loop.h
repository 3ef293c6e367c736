// A regulator on a simulated plant. Runs, tuning and the verdict's trials all step this.
#pragma once

#include "core/control/regulator.h"
#include "core/plant/running_plant.h"

namespace dl {

struct ClosedLoop {
    Regulator regulator;
    RunningPlant plant;
    Random noise;

    /// Fills `record` if there is one.
    Actuation step(Setpoint setpoint, const RegulatorOptions& options, const PlantConditions& conditions,
                   StepRecord* record = nullptr) {
        const Actuation actuation = regulator.track(
            {plant.measure(conditions, noise), plant.disturbances(conditions)}, setpoint, options, record);
        plant.advance(actuation.input, conditions, noise);
        return actuation;
    }

    /// What a perfect sensor would read of the tracked signal.
    double output() const { return plant.trueSignal(regulator.estimator().trackedSensor()); }
};

} // namespace dl
