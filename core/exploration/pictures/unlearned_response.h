#pragma once

#include "core/design/study.h"
#include "core/run/trace.h"

namespace dl {

/// The middle of the band: the true tracked signal, as a trace's only state, in a run in which nothing is
/// learned and the strip never acts. It has the run's noise, and no events.
Trace responseWithoutLearning(const Study& study, std::size_t steps, const Progress& progress);

} // namespace dl
