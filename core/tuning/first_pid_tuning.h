// The PID of `defaults=1`: no filter, no weight, and no regard for jitter or loads.
#pragma once

#include "core/base/progress.h"
#include "core/control/design.h"
#include "core/control/pid.h"
#include "core/control/shaper.h"

namespace dl {

/// The gains that track `targets` best on the shaper's local models, disturbed as much as the data were.
PidGains firstPidTuning(const Design& design, const Shaper& shaper, const State& start,
                        std::span<const double> targets, const Progress& progress);

} // namespace dl
