#include "plants/registry.h"

#include "core/base/text.h"
#include "core/settings/value.h"
#include "plants/equation_plant.h"
#include "plants/fitted_plant.h"

namespace dl {

// Each is defined in the file of its name.
Plant sinePlant(), tankPlant(), twoTankPlant(), threeTankPlant(), duffingPlant(), invertedPendulumPlant(),
    reactorPlant(), motorPlant(), heaterPlant(), deadTimePlant(), armPlant();

std::span<const Plant> builtInPlants() {
    static const std::vector<Plant> plants{sinePlant(),      tankPlant(),    twoTankPlant(),
                                           threeTankPlant(), duffingPlant(), invertedPendulumPlant(),
                                           reactorPlant(),   motorPlant(),   heaterPlant(),
                                           deadTimePlant(),  armPlant()};
    return plants;
}

std::string plantNameOf(const Settings& settings) {
    return settings.chosen<std::string>(Key::PlantName)
        .value_or(settings.usesDataFile() ? std::string(kFittedPlant) : builtInPlants().front().name);
}

Plant makePlant(const Settings& settings, const Measured* measured, const Progress& progress) {
    const std::string name = plantNameOf(settings);
    if (name == kFittedPlant) {
        if (measured == nullptr) {
            refuseBecause(Key::PlantName, "a fitted plant needs a data file (data.file).");
        }
        return measured->identification != nullptr
                   ? identifiedPlant(measured->data, *measured->identification)
                   : oneStepPlant(measured->data, behaviourOf(settings).recordNoise, progress);
    }
    if (name == kEquationPlant) {
        const Interval inputs = measured != nullptr ? rangeOf(measured->data.input.values) : Interval{-1, 1};
        return equationPlant(
            settings.text(Key::PlantEquations), settings.number(Key::PlantPeriod),
            {settings.numberOr(Key::InputMin, inputs.lower), settings.numberOr(Key::InputMax, inputs.upper)});
    }
    Texts names;
    for (const Plant& plant : builtInPlants()) {
        if (plant.name == name) {
            return plant;
        }
        names.push_back(plant.name);
    }
    names.insert(names.end(), {std::string(kFittedPlant), std::string(kEquationPlant)});
    refuseBecause(Key::PlantName, "there is no plant " + inQuotes(name) + ". Did you mean " +
                                      nearestWord(name, names) + "? The plants are " + join(names, ", ") +
                                      ".");
}

} // namespace dl
