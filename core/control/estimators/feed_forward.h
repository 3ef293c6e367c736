// Feed-forward of the measured disturbances that add to the output, in the model's scaled units.
//
// To the shaper such an effect e is a target that moves the other way, and one that can be foreseen: it is
// known for the path's dead time, and beyond that the lags run out toward the latest value. Linear-quadratic
// tracking weighs that future by the closed loop's own impulse response h:
//
//   offset = Σ h(j) · e(t + dead time + 1 + j) / Σ h(j)
//
// A disturbance that adds to the force needs none of this. It is a load that is known.
#pragma once

#include "core/control/shapers/model_law.h"
#include "core/model/disturbance_path.h"

namespace dl {

/// One path's share of the offset.
struct PathPreview {
    struct Tap {
        std::size_t ahead; ///< see RunningPaths::effectOf
        double weight;
    };

    std::size_t path = 0;
    std::vector<Tap> taps; ///< for what is known
    LagState ofLags{};     ///< this and the next: for what is beyond
    double ofLatest = 0;
};

struct FeedForward {
    std::vector<PathPreview> previews;
    /// The share of the last offset that is kept. It keeps the noise of a disturbance's sensor off the input.
    double smoothing = 0;

    /// Before any smoothing. Requires that the paths have started.
    double offsetFor(const RunningPaths& paths) const;
};

struct FeedForwardDemands {
    Disturbances noise; ///< the standard deviation of each reading
    double jitter;      ///< the RMS change of the force in a step that this noise may cause
};

FeedForward feedForwardFor(const ModelLaw& law, const FeedForwardDemands& demands);

} // namespace dl
