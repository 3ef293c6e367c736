// The trained numbers that the C templates in core/firmware/c refer to by name.
#pragma once

#include "core/firmware/firmware_plan.h"

namespace dl {

/// Throws InputError when a number does not fit a float.
std::string cConstantsOf(const Simulation& simulation, const FirmwarePlan& plan);

} // namespace dl
