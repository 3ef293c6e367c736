// A model of the noise: white at the sensor, plus a drift that nobody measures. A fit that takes the drift
// for white noise bends the dynamics to follow it.
#pragma once

#include "core/model/fitting/model_fit.h"

namespace dl {

struct Whitening {
    FreeRunOptions run;
    /// Of a prediction of each error from those before it, so that all weights compare.
    double variance = INFINITY;
    /// How much less that is than under the weights that were given, as a share.
    double share = 1;
};

/// The weights, `run` among them, under which that model's errors are nearest to white noise. They make a fit
/// the most likely one.
Whitening whiteningFor(const Model& model, const Record& record, const FreeRunOptions& run);

} // namespace dl
