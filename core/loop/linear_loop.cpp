#include "core/loop/linear_loop.h"

namespace dl {

LinearRegulator::LinearRegulator(const Regulator& regulator, const RegulatorOptions& options, double level)
    : estimator_(regulator.estimator().linearise(level)),
      actuator_(options.actuator, regulator.units().inputLimits),
      integralGain_(regulator.law().integrates() ? 0 : options.reference.integral),
      inputScale_(regulator.units().scaling.input.halfRange), trackedState_(regulator.units().tracked),
      trackedSensor_(regulator.estimator().trackedSensor()),
      predictedSteps_(static_cast<double>(regulator.estimator().delay())) {
    LinearShaper shaper;
    if (regulator.law().needsReference()) {
        shaper = regulator.shaper().linearise(regulator.units().scaling.states[trackedState_].scaled(level),
                                              options.reference.shaping ? Shaping::On : Shaping::Off);
        reachable_ = shaper.reachable;
    }
    law_ = regulator.law().linearise(shaper, options.tuning.learning);
}

Complex LinearRegulator::missOf(const Frequency& frequency, Complex input,
                                const EstimatePhasors& estimate) const {
    const Complex miss = law_(frequency, input / inputScale_, estimate, 0);
    // The target's shift sums the error, so the equation is differenced to keep it free of that pole.
    return inputScale_ * (integralGain_ == 0
                              ? miss
                              : frequency.difference() * miss +
                                    law_(frequency, 0, {}, -integralGain_ * estimate.state[trackedState_]));
}

LoopPoint LinearRegulator::openLoop(const LinearPlant& plant, const Frequency& frequency) const {
    // With the plant's own characteristic as its input, no pole of it is left in either part.
    const Complex input = plant.characteristic(frequency);
    const Complex applied = input * actuator_.responseAt(frequency);
    return {frequency.radians,
            missOf(frequency, 0, estimator_(frequency, 0, plant.response(frequency, applied))),
            missOf(frequency, input, estimator_(frequency, applied, {}))};
}

std::vector<LoopPoint> LinearRegulator::sweep(const LinearPlant& plant, double widestRatio) const {
    return sweepLoop([&](const Frequency& frequency) { return openLoop(plant, frequency); },
                     std::max(plant.longestDelay(), predictedSteps_) + actuator_.longestDelay(), widestRatio,
                     plant.resonances());
}

Phasors LinearRegulator::disturbanceResponse(const LinearPlant& plant, const Frequency& frequency) const {
    const Complex applied = actuator_.responseAt(frequency);
    const Phasors readings = plant.response(frequency, applied);
    const EstimatePhasors ofReadings = estimator_(frequency, 0, readings);
    const EstimatePhasors ofInput = estimator_(frequency, applied, {});
    const LoopPoint loop{frequency.radians, missOf(frequency, 0, ofReadings), missOf(frequency, 1, ofInput)};
    const Complex scale = inputScale_ * reciprocal(loop.characteristic());
    const Complex acting = scale * loop.denominator;
    const Complex commanded = -scale * loop.numerator;
    Phasors response{acting * readings[trackedSensor_]};
    for (std::size_t axis = 0; axis < kMaxStates; ++axis) {
        response[1 + axis] = acting * ofReadings.state[axis] + commanded * ofInput.state[axis];
    }
    return response;
}

Complex LinearRegulator::targetResponse(const LinearPlant& plant, const Frequency& frequency) const {
    const Complex input = -inputScale_ * law_(frequency, 0, {}, 1) * actuator_.responseAt(frequency) *
                          plant.characteristic(frequency) / openLoop(plant, frequency).characteristic();
    return plant.response(frequency, input)[trackedSensor_];
}

} // namespace dl
