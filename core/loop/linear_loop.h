// A regulator and a plant for small signals about one level, with the loop opened at the plant's input. The
// actuator's lag counts as a part of the regulator.
#pragma once

#include "core/control/regulator.h"
#include "core/model/linear/margins.h"
#include "core/plant/linear_plant.h"

namespace dl {

class LinearRegulator {
public:
    /// About a physical level of the tracked signal.
    LinearRegulator(const Regulator& regulator, const RegulatorOptions& options, double level);

    /// Whether the input can hold that level.
    bool isReachable() const { return reachable_; }
    LoopPoint openLoop(const LinearPlant& plant, const Frequency& frequency) const;
    std::vector<LoopPoint> sweep(const LinearPlant& plant, double widestRatio = 2) const;
    Margins margins(const LinearPlant& plant) const { return marginsOf(sweep(plant), plant.delay); }

    /// What a scaled disturbance on the input does to the physical tracked signal, and then to each axis of
    /// the controller's state.
    Phasors disturbanceResponse(const LinearPlant& plant, const Frequency& frequency) const;

    /// From the scaled target to the physical tracked signal. Requires that the integral gain is 0.
    Complex targetResponse(const LinearPlant& plant, const Frequency& frequency) const;

private:
    /// By how much the law's equation is missed, in the physical input's unit: first with what the readings
    /// give the estimate, and then with an input and what that gives it.
    LoopPoint missesOf(const Frequency& frequency, const EstimatePhasors& ofReadings, Complex input,
                       const EstimatePhasors& ofInput) const;

    LinearEstimator estimator_;
    LinearLaw law_;
    ActuatorLag actuator_;
    double integralGain_;
    double inputScale_;
    std::size_t trackedState_;
    std::size_t trackedSensor_;
    double predictedSteps_;
    bool reachable_ = true;
};

} // namespace dl
