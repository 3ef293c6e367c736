#pragma once

#include "core/design/plant_factory.h"

namespace dl {

/// A plant from typed equations, whose form equation_text.h gives. Continuous ones hold each input for
/// `period`. Throws EquationError.
Plant equationPlant(std::string_view text, double period, Interval inputRange);

/// From the settings.
Plant typedPlant(const Settings& settings, const Measured* measured, const Progress& progress);

} // namespace dl
