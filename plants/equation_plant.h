#pragma once

#include "core/plant/plant.h"

namespace dl {

/// A plant from typed equations, whose form equation_text.h gives. Continuous ones hold each input for
/// `period`. Throws EquationError.
Plant equationPlant(std::string_view text, double period, Interval inputRange);

} // namespace dl
