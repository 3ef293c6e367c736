// The slow part of the stability checks. It depends on the data and the range of the reference, but not on σ,
// γ_Δ, λ₁, λ₂ or β, so that every check of those is a look-up. All in scaled units.
#pragma once

#include "core/control/regulator.h"
#include "core/stability/hold_out.h"
#include "core/stability/supremum_curve.h"

namespace dl {

struct AnalysisRequest {
    Interval targets;
    State start;
    ReferenceOptions reference;

    bool operator==(const AnalysisRequest&) const = default;
};

/// The envelope at a state that the loop is expected to pass, with the reference issued there.
struct OperatingPoint {
    Interval envelope;
    double stateNorm;
};

/// What the training data say of the theorem's premises, whatever the targets.
struct Evidence {
    HoldOutTest holdOut;
    bool wholeState = true; ///< whether the controller's state is the plant's own, as measured
};

struct Analysis {
    std::shared_ptr<const Design> design;
    AnalysisRequest request;
    Evidence evidence;
    std::vector<OperatingPoint> operating;
    double operatingGap;     ///< the widest f̄ − f̲ among them
    double largestReference; ///< the largest ‖r‖ that the targets call for
    double referenceBound;   ///< r̄
    bool targetsInData;
    bool dataObeyEstimates;
    SupremumCurve gap;
    SupremumCurve upper;
    SupremumCurve negatedLower;
};

Analysis analyse(std::shared_ptr<const Design> design, const Shaper& shaper, const AnalysisRequest& request,
                 const Evidence& evidence, const Progress& progress);

} // namespace dl
