// The parts of a profile that the actuator cannot follow.
#pragma once

#include "core/design/run_options.h"

namespace dl {

/// Steps within a pass, where a simulated loop has its input at a limit and is still well off the target.
/// They are of the second pass, or of the first 100,000 steps of a longer profile. Throws Cancelled.
std::vector<Interval> unreachablePartsOf(const Study& study, const RunOptions& run, const Progress& progress);

} // namespace dl
