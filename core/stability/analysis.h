// The slow part of the stability checks. It depends on the data and the range of the reference, but not on σ,
// γ_Δ, λ₁, λ₂ or β, so that every check of those is a look-up. All in scaled units.
#pragma once

#include "core/control/regulator.h"
#include "core/method/4_0_supremum.h"
#include "core/method/additions/hold_out.h"

namespace dl {

class ProvenRegion;

struct AnalysisRequest {
    Interval targets;
    State start;
    ReferenceOptions reference;
    StripBasis basis = StripBasis::Envelope;
    std::optional<Interval> filteredTargets; ///< see Tuning

    bool operator==(const AnalysisRequest&) const = default;
};

/// The envelope at a state that the loop is expected to pass, with the reference issued there.
struct OperatingPoint {
    Interval envelope;
    double stateNorm;
    Point omega;
};

/// What the training data say of the theorem's premises, whatever the targets.
struct Evidence {
    HoldOutTest holdOut;
    bool wholeState = true; ///< whether the controller's state is the plant's own, as measured
    LearningScheme scheme = LearningScheme::WholeInput;
    bool plantKeepsBounds = true; ///< whether the simulated plant obeys the bounds of a proven region

    bool operator==(const Evidence&) const = default;
};

/// The gains that the paper has to guess, computed on the models for the loop without learning.
struct LoopGains {
    double output = 0;       ///< ‖h_y‖₁, in the tracked signal's unit
    double state = 0;        ///< ‖h_x‖₁
    double largestState = 0; ///< ‖x‖ on the way between targets
    double outside = 0;      ///< how far its input lies outside the envelope there
    double ripple = 0;       ///< of a relay, whose pulses learning may shift
};

struct Analysis {
    std::shared_ptr<const TrainingSet> trainingSet;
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
    std::optional<LoopGains>
        loop; ///< left to the caller; nothing where the loop is unstable or has no such gains
    std::shared_ptr<const ProvenRegion> region; ///< the same; null unless the request has filtered targets

    /// Whether γ_Δ is checked against those, since the theorem's own constants say nothing of this loop.
    bool usesLoopGains() const { return loop && evidence.scheme == LearningScheme::Residual; }
};

Analysis analyse(std::shared_ptr<const TrainingSet> trainingSet, const Shaper& shaper,
                 const AnalysisRequest& request, const Evidence& evidence, const Progress& progress);

} // namespace dl
