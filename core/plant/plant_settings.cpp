#include "core/plant/plant_settings.h"

#include "core/base/text.h"
#include "core/settings/value.h"

#include <numeric>

namespace dl {
namespace {

State perState(const Settings& settings, Key key, const State& automatic,
               const std::string& counted = "states") {
    const std::optional<Numbers> given = settings.chosen<Numbers>(key);
    if (!given) {
        return automatic;
    }
    if (given->size() != 1 && given->size() != automatic.size()) {
        refuseBecause(key, std::to_string(given->size()) + " values are given, but the number of " + counted +
                               " is " + std::to_string(automatic.size()) + ".");
    }
    return given->size() == 1 ? State(automatic.size(), given->front()) : State(given->begin(), given->end());
}

std::vector<std::size_t> sensorsOf(const Plant& plant, const Settings& settings) {
    Texts names;
    std::ranges::transform(plant.states, std::back_inserter(names), &Quantity::name);
    std::vector<std::size_t> sensors;
    for (const std::string& given : settings.texts(Key::PlantSensors)) {
        std::size_t state = 0;
        while (state < names.size() && given != names[state] && given != std::to_string(state + 1)) {
            ++state;
        }
        if (state == names.size()) {
            refuseBecause(Key::PlantSensors, "the plant " + plant.name + " has no state " + inQuotes(given) +
                                                 ". It has " + join(names, ", ") + ", numbered from 1.");
        }
        if (std::ranges::count(sensors, state) > 0) {
            refuseBecause(Key::PlantSensors, inQuotes(names[state]) + " is named twice.");
        }
        sensors.push_back(state);
    }
    if (sensors.empty() && plant.sensors.empty()) {
        sensors.resize(names.size());
        std::iota(sensors.begin(), sensors.end(), 0);
    }
    return sensors.empty() ? plant.sensors : sensors;
}

/// `ofStates` is empty, or has a value for each state.
State perSensor(const Plant& plant, const Settings& settings, Key key, const State& ofStates) {
    State automatic;
    for (const std::size_t state : sensorsOf(plant, settings)) {
        automatic.push_back(ofStates.empty() ? 0 : ofStates[state]);
    }
    return perState(settings, key, automatic, automatic.size() == plant.states.size() ? "states" : "sensors");
}

std::vector<double> constantsOf(const Plant& plant, const Settings& settings) {
    std::vector<double> values;
    Texts names;
    for (const PlantConstant& constant : plant.constants) {
        values.push_back(constant.value);
        names.push_back(constant.name);
    }
    for (const std::string& entry : settings.texts(Key::PlantConstants)) {
        const std::optional<Assignment> given = splitAssignment(entry);
        const std::optional<double> value = given ? parseNumber(given->text) : std::nullopt;
        if (!value) {
            refuseBecause(Key::PlantConstants, inQuotes(entry) + " is not of the form name=number.");
        }
        const std::size_t index = std::ranges::find(names, given->name) - names.begin();
        if (index == names.size()) {
            refuseBecause(Key::PlantConstants,
                          "the plant " + plant.name + " has no constant " + inQuotes(given->name) +
                              (names.empty() ? "." : ". It has " + join(names, ", ") + "."));
        }
        if (const Interval range = plant.constants[index].range; !range.contains(*value)) {
            refuseBecause(Key::PlantConstants, given->name + " is " + given->text + ", but must be from " +
                                                   roundedText(range.lower) + " to " +
                                                   roundedText(range.upper) + ".");
        }
        values[index] = *value;
    }
    for (const MeasuredDisturbance& disturbance : plant.measured) {
        values.push_back(disturbance.range.middle());
    }
    return values;
}

} // namespace

PlantConditions trainingConditionsOf(const Plant& plant, const Settings& settings) {
    return {constantsOf(plant, settings), perState(settings, Key::PlantNoise, plant.disturbance),
            perSensor(plant, settings, Key::PlantMeasurementNoise, plant.sensorNoise)};
}

Settings settingsOfTrainedPlant(const Settings& settings) {
    return settings.with(Key::PlantGain, 1.0).with(Key::PlantLoad, 0.0);
}

PlantConditions conditionsOf(const Plant& plant, const Settings& settings) {
    PlantConditions conditions = trainingConditionsOf(plant, settings);
    conditions.actuatorGain = settings.number(Key::PlantGain);
    conditions.load = settings.number(Key::PlantLoad);
    return conditions;
}

Wiring wiringOf(const Plant& plant, const Settings& settings) {
    return {sensorsOf(plant, settings), perSensor(plant, settings, Key::PlantResolution, plant.resolution),
            settings.countOr(Key::PlantDelay, plant.delay)};
}

State startOf(const Plant& plant, const Settings& settings) {
    State start = plant.start;
    // A fitted plant has no start of its own, and should not begin beyond a limit. One signal rests anywhere.
    if (plant.name == kFittedPlant && start.size() == 1) {
        const Interval limits{settings.numberOr(Key::OutputMin, -INFINITY),
                              settings.numberOr(Key::OutputMax, INFINITY)};
        double& level = start[0];
        if (!limits.contains(level)) {
            const Numbers targets = settings.chosen<Numbers>(Key::ReferenceLevels).value_or(Numbers());
            const auto inside =
                std::ranges::find_if(targets, [&](double target) { return limits.contains(target); });
            level = inside != targets.end()         ? *inside
                    : std::isfinite(limits.width()) ? limits.middle()
                                                    : std::lerp(level, limits.clamp(level), 1.5);
        }
    }
    return perState(settings, Key::PlantInitial, start);
}

Actuator actuatorOf(const Settings& settings) {
    const Actuator actuator{settings.numberOr(Key::InputRate, INFINITY), settings.count(Key::InputCycle),
                            !settings.text(Key::DataOpposingInput).empty(),
                            settings.count(Key::InputLeastPulse)};
    if (actuator.leastPulse > std::max<std::size_t>(actuator.cycle, 1)) {
        refuseBecause(Key::InputLeastPulse,
                      "a pulse of " + std::to_string(actuator.leastPulse) +
                          " steps needs a relay whose cycle is at least as long, but input.cycle is " +
                          std::to_string(actuator.cycle) + ".");
    }
    return actuator;
}

Interval inputLimitsOf(const Plant& plant, const Settings& settings) {
    const Interval limits{settings.numberOr(Key::InputMin, plant.inputRange.lower),
                          settings.numberOr(Key::InputMax, plant.inputRange.upper)};
    if (limits.width() <= 0) {
        refuseBecause(settings.isAutomatic(Key::InputMin) ? Key::InputMax : Key::InputMin,
                      "the least input (" + roundedText(limits.lower, 6) + ") must be below the greatest (" +
                          roundedText(limits.upper, 6) + ").");
    }
    return limits;
}

} // namespace dl
