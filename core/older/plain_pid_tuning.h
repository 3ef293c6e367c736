// The PID of `defaults=1`: no filter, no weight, and no regard for jitter or loads.
#pragma once

#include "core/base/progress.h"
#include "core/control/laws/pid.h"
#include "core/control/shaper.h"
#include "core/method/3_2_envelope.h"
#include "core/plant/target.h"

namespace dl {

/// The gains that track the target best, from that scaled state, on the shaper's local models, disturbed as
/// much as the data were.
PidGains tunePlainPid(const TrainingSet& trainingSet, const Shaper& shaper, const State& start,
                      const Target& target, const Progress& progress);

} // namespace dl
