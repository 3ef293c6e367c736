// A transfer function as it is typed: numbers, s, + − * / ^, parentheses, and exp(-L*s) for a dead time.
// The * may be left out, as in (5s+1)(s+1).
#pragma once

#include "core/design/plant_factory.h"
#include "core/model/small_signal.h"

namespace dl {

/// The result is proper and not zero. Throws EquationError.
TransferFunction parseTransferFunction(std::string_view text);

/// From the settings.
Plant typedTransferPlant(const Settings& settings, const Measured* measured, const Progress& progress);

} // namespace dl
