// A model of a model's error: the few modes by which the input explains its residuals.
#pragma once

#include "core/model/diagnostics/mode_fit.h"

namespace dl {

/// Shorter pieces are of no use to the search.
inline constexpr std::size_t kLeastResidualRows = 60;

struct ModeSearch {
    double deadTime = 0;   ///< of the model, in steps
    double leastSwing = 0; ///< a mode that moves the signal by less may be the sensor's rounding
};

/// Only those that chance cannot explain, so the residuals of a right model give none.
std::vector<BoundedMode> modesIn(const ResidualRecord& record, const ModeSearch& search);

} // namespace dl
