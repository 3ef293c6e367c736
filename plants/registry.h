#pragma once

#include "core/design/plant_factory.h"
#include "core/plant/plant.h"

namespace dl {

inline constexpr std::string_view kEquationPlant = "equations";
/// In seconds, where `plant.period` is automatic.
inline constexpr double kEquationPeriod = 0.1;

std::span<const Plant> builtInPlants();

/// The value of `plant.name`, with the automatic choice made.
std::string plantNameOf(const Settings& settings);

/// The PlantFactory for built-in, fitted and typed plants.
Plant makePlant(const Settings& settings, const Measured* measured, const Progress& progress);

} // namespace dl
