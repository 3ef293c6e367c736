#pragma once

#include "core/run/simulation.h"

namespace dl {

enum class Changes { OfPlant, All };

/// A new run without those changes, whether they were made by hand or are scheduled.
Fix takingBack(const Simulation& simulation, Changes which);

} // namespace dl
