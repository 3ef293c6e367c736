// Finds the hysteresis of an actuator. Backlash changes a run smoothly, and is fitted as any constant is. The
// point at which a valve slips does not, so that is sought on a grid.
#pragma once

#include "core/model/fitting/model_fit.h"

namespace dl {

/// That model fitted again, with a hysteresis of that kind in place of any that it has.
FittedModel withHysteresis(Model model, HysteresisKind kind, const Record& record, const FitOptions& options,
                           const Progress& progress);

} // namespace dl
