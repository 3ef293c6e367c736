#include "core/simulation/plant_conditions.h"

#include "core/base/text.h"
#include "core/settings/value.h"

namespace dl {
namespace {

/// Always draws, so that runs with different noise levels stay on the same random sequence.
State jittered(State state, const State& bounds, Random& random) {
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        state[axis] += random.uniform(-bounds[axis], bounds[axis]);
    }
    return state;
}

State perState(const Settings& settings, Key key, const State& automatic) {
    const std::optional<Numbers> given = settings.chosen<Numbers>(key);
    if (!given) {
        return automatic;
    }
    if (given->size() != 1 && given->size() != automatic.size()) {
        refuseBecause(key, std::to_string(given->size()) + " values are given, but the number of states is " +
                               std::to_string(automatic.size()) + ".");
    }
    return given->size() == 1 ? State(automatic.size(), given->front()) : State(given->begin(), given->end());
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
    return values;
}

} // namespace

bool PlantConditions::isCoveredBy(const PlantConditions& trained) const {
    return constants == trained.constants && actuatorGain == trained.actuatorGain && load == trained.load &&
           std::ranges::equal(disturbance, trained.disturbance, std::less_equal()) &&
           std::ranges::equal(sensorNoise, trained.sensorNoise, std::less_equal());
}

State PlantConditions::measure(const State& state, Random& random) const {
    return jittered(state, sensorNoise, random);
}

State PlantConditions::advance(const Plant& plant, const State& state, double input, Random& random) const {
    return jittered(plant.advance(state, actuatorGain * input + load, constants), disturbance, random);
}

PlantConditions trainingConditionsOf(const Plant& plant, const Settings& settings) {
    return {constantsOf(plant, settings), perState(settings, Key::PlantNoise, plant.disturbance),
            perState(settings, Key::PlantMeasurementNoise, State(plant.states.size(), 0.0))};
}

PlantConditions conditionsOf(const Plant& plant, const Settings& settings) {
    PlantConditions conditions = trainingConditionsOf(plant, settings);
    conditions.actuatorGain = settings.number(Key::PlantGain);
    conditions.load = settings.number(Key::PlantLoad);
    return conditions;
}

State startOf(const Plant& plant, const Settings& settings) {
    return perState(settings, Key::PlantInitial, plant.start);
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
