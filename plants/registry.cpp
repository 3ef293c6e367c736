#include "plants/registry.h"

#include "core/base/text.h"
#include "core/settings/value.h"
#include "plants/equation_plant.h"
#include "plants/fitted_plant.h"
#include "plants/transfer_text.h"

namespace dl {

// Each is defined in the file of its name, and the ignition in that of the reactor.
Plant sinePlant(), tankPlant(), twoTankPlant(), threeTankPlant(), duffingPlant(), invertedPendulumPlant(),
    reactorPlant(), motorPlant(), heaterPlant(), deadTimePlant(), armPlant(), reflowPlant(), payloadPlant(),
    roomPlant(), swingUpPlant(), ignitionPlant(), populationPlant();

std::span<const Plant> builtInPlants() {
    static const std::vector<Plant> plants{sinePlant(),      tankPlant(),      twoTankPlant(),
                                           threeTankPlant(), duffingPlant(),   invertedPendulumPlant(),
                                           reactorPlant(),   motorPlant(),     heaterPlant(),
                                           deadTimePlant(),  armPlant(),       reflowPlant(),
                                           payloadPlant(),   roomPlant(),      swingUpPlant(),
                                           ignitionPlant(),  populationPlant()};
    return plants;
}

std::string plantNameOf(const Settings& settings) {
    return settings.chosen<std::string>(Key::PlantName)
        .value_or(settings.usesDataFile() ? std::string(kFittedPlant) : builtInPlants().front().name);
}

namespace {

/// A plant that is made anew from the settings or the data.
struct PlantKind {
    std::string_view name;
    Plant (*make)(const Settings& settings, const Measured* measured, const Progress& progress);
};

constexpr std::array kPlantKinds{PlantKind{kFittedPlant, fittedPlant},
                                 PlantKind{kTransferPlant, typedTransferPlant},
                                 PlantKind{kEquationPlant, typedPlant}};

} // namespace

Plant makePlant(const Settings& settings, const Measured* measured, const Progress& progress) {
    const std::string name = plantNameOf(settings);
    Texts names;
    for (const Plant& plant : builtInPlants()) {
        if (plant.name == name) {
            return plant;
        }
        names.push_back(plant.name);
    }
    for (const PlantKind& kind : kPlantKinds) {
        if (kind.name == name) {
            return kind.make(settings, measured, progress);
        }
        names.emplace_back(kind.name);
    }
    refuseBecause(Key::PlantName, "there is no plant " + inQuotes(name) + ". Did you mean " +
                                      nearestWord(name, names) + "? The plants are " + join(names, ", ") +
                                      ".");
}

} // namespace dl
