// The input cost and the integral gain of a loop without the observer, by rehearsal of the whole regulator.
#pragma once

#include "core/control/local_shaper.h"
#include "core/control/training.h"
#include "core/tuning/rehearsal.h"
#include "core/tuning/tuned_constants.h"

namespace dl {

/// The steps that each level needs: 100, unless the plant is slow.
std::size_t localHold(const Cast& cast, Interval levels);

/// `hold` is the run's. The design and the shaper must outlive it.
Rehearsal localRehearsal(const Design& design, const Shaper& shaper, const Demands& demands,
                         std::size_t hold);

/// Fills in the input cost, unless it is given, and the integral gain.
void tuneLocally(TunedConstants& constants, const Controller& controller, const LocalShaper& shaper,
                 const Rehearsal& rehearsal, const GivenConstants& given, const Progress& progress);

} // namespace dl
