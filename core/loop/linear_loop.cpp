#include "core/loop/linear_loop.h"

namespace dl {
namespace {

constexpr EstimatePhasors kNoEstimate{};

} // namespace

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

LoopPoint LinearRegulator::missesOf(const Frequency& frequency, const EstimatePhasors& ofReadings,
                                    Complex input, const EstimatePhasors& ofInput) const {
    LoopPoint misses{frequency.radians, inputScale_ * law_(frequency, 0, ofReadings, 0),
                     inputScale_ * law_(frequency, input / inputScale_, ofInput, 0)};
    // The target's shift sums the error, so the equation is differenced to keep it free of that pole.
    if (integralGain_ != 0) {
        const Complex perError = -integralGain_ * inputScale_ * law_(frequency, 0, kNoEstimate, 1);
        misses.numerator =
            frequency.difference() * misses.numerator + perError * ofReadings.state[trackedState_];
        misses.denominator =
            frequency.difference() * misses.denominator + perError * ofInput.state[trackedState_];
    }
    return misses;
}

LoopPoint LinearRegulator::openLoop(const LinearPlant& plant, const Frequency& frequency) const {
    // With the plant's own characteristic as its input, no pole of it is left in either part.
    const Complex input = plant.characteristic(frequency);
    const Complex applied = input * actuator_.responseAt(frequency);
    return missesOf(frequency, estimator_(frequency, 0, plant.response(frequency, applied)), input,
                    estimator_(frequency, applied, kNoEstimate.state));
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
    const LoopPoint loop = missesOf(frequency, ofReadings, 1, ofInput);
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
