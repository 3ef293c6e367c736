#include "core/rig/safety.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/plant/plant_settings.h"
#include "core/settings/value.h"

namespace dl {

Interval rigInputLimitsOf(const Settings& settings, std::optional<Interval> known) {
    for (const Key key : {Key::InputMin, Key::InputMax}) {
        if (!known && settings.isAutomatic(key)) {
            refuseBecause(key, "give the least and the greatest input that this rig may get.");
        }
        if (known && !known->contains(settings.numberOr(key, known->lower))) {
            refuseBecause(key, "this device takes " + roundedText(known->lower) + " to " +
                                   roundedText(known->upper) + ".");
        }
    }
    const Interval usual = known.value_or(Interval());
    const Interval limits{settings.numberOr(Key::InputMin, usual.lower),
                          settings.numberOr(Key::InputMax, usual.upper)};
    if (!(limits.width() > 0)) {
        refuseBecause(Key::InputMax,
                      "it must be above input.min, which is " + roundedText(limits.lower) + ".");
    }
    return limits;
}

void requireWithin(Interval controllerLimits, std::optional<Interval> rigLimits) {
    if (rigLimits && hull(controllerLimits, *rigLimits) != *rigLimits) {
        throw InputError("The controller was trained for inputs from " +
                         roundedText(controllerLimits.lower, 6) + " to " +
                         roundedText(controllerLimits.upper, 6) + ", but the rig takes " +
                         roundedText(rigLimits->lower, 6) + " to " + roundedText(rigLimits->upper, 6) +
                         ". Train it on a record of this rig, with input.min and input.max within those.");
    }
}

void requireActuator(const Actuator& ofController, const Actuator& ofRig) {
    if (ofController.twoSided != ofRig.twoSided) {
        refuseBecause(Key::DataOpposingInput,
                      "only one of the controller and the rig has an opposing input.");
    }
    if (ofController.cycle < ofRig.cycle) {
        refuseBecause(Key::InputCycle,
                      "the rig was armed with a relay cycle of " + std::to_string(ofRig.cycle) +
                          " steps. Give the controller at least that, in the Settings panel.");
    }
    if (ofController.leastPulse < ofRig.leastPulse) {
        refuseBecause(Key::InputLeastPulse,
                      "the rig was armed with a shortest pulse of " + std::to_string(ofRig.leastPulse) +
                          " steps. Give the controller at least that, in the Settings panel.");
    }
    if (ofController.rate > ofRig.rate) {
        refuseBecause(Key::InputRate, "the rig was armed with a rate limit of " + roundedText(ofRig.rate) +
                                          ". Give the controller no more than that, in the Settings panel.");
    }
}

double safeInputOf(const Settings& settings, Interval inputLimits) {
    if (settings.isAutomatic(Key::RigSafeInput) && !inputLimits.contains(0)) {
        refuseBecause(Key::RigSafeInput, "0 is outside the input limits, " + roundedText(inputLimits.lower) +
                                             " to " + roundedText(inputLimits.upper) +
                                             ", so give the input that is safe for this rig.");
    }
    return settings.numberOr(Key::RigSafeInput, 0);
}

Safety safetyOf(const Settings& settings, Interval inputLimits) {
    const Interval trip{settings.numberOr(Key::RigMin, -INFINITY), settings.numberOr(Key::RigMax, INFINITY)};
    if (!(trip.width() > 0)) {
        refuseBecause(Key::RigMax, "it must be above rig.min, which is " + roundedText(trip.lower) + ".");
    }
    return {inputLimits,
            safeInputOf(settings, inputLimits),
            trip,
            settings.chosen<double>(Key::RigTimeout),
            actuatorOf(settings),
            settings.choice<NoResponseChoice>(Key::RigNoResponse)};
}

std::string_view nameOf(StopCause cause) {
    return std::array{
        "completed", "stopped", "trip",   "silence", "disconnected", "not-finite",
        "diverged",  "closed",  "signal", "fault",   "no-response"}[static_cast<std::size_t>(cause)];
}

std::string_view nameOf(SafeInputFate fate) {
    return std::array{"confirmed", "sent", "unconfirmed", "not-sent"}[static_cast<std::size_t>(fate)];
}

} // namespace dl
