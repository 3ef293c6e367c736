// One step of Algorithm 1 taken apart, for a plant of one state. All in physical units.
#pragma once

#include "core/exploration/pictures/controller_picture.h"

namespace dl {

/// A point ω = (state, next) in step t, and what the three forms of f give there.
struct AlgorithmPoint {
    double state = 0;
    double next = 0;
    double coherence = 0; ///< μ, when the point was offered to the dictionary
    bool becomesCentre = false;
    double before = 0;    ///< with the weights of step t − 1
    double projected = 0; ///< after the projections on the slabs
    double after = 0;     ///< after that on the strip
    /// The same three against the next state, around the point.
    Points curveBefore;
    Points curveProjected;
    Points curveAfter;
};

struct NewSample : AlgorithmPoint {
    double input = 0;
    Interval slab;
};

struct AlgorithmPicture {
    StepRecord record; ///< of step t
    Learning learning;
    bool learns = false; ///< whether the weights or the dictionary change
    bool fallsBack = false;
    std::optional<NewSample> sample; ///< ω_{t−1}; none at t = 0, or after a step that fell back
    AlgorithmPoint wanted;           ///< ω⁺_t
    Points envelopeLower;            ///< these four: along the curves of `wanted`
    Points envelopeUpper;
    Points stripLower; ///< both are NaN where the strip is empty
    Points stripUpper;
    Points data;    ///< the training samples
    Points centres; ///< before this step
    /// Closed curves between NaNs, on which the kernels nearest to the two points fall to μ̄.
    Points coherent;
    Interval states; ///< the part of the plane around both points
    Interval nextStates;
};

/// Of the step that the run will take next. `trace` is that run's. Nothing unless the kernels compute the
/// whole input from one measured state, and the run has not diverged.
std::optional<AlgorithmPicture> pictureNextStep(const Simulation& simulation, const Trace& trace);

} // namespace dl
