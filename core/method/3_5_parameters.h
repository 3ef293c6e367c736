// Section 3.5. The parameters that Algorithm 1 is given in each step, and what it decides.
#pragma once

#include "core/method/3_2_strip.h"

#include <optional>

namespace dl {

class KernelInverse;

enum class LearningMode { Frozen, Fixed, Adaptive };

struct Learning {
    LearningMode mode = LearningMode::Adaptive;
    double coherence = 0.9;  ///< μ̄
    std::size_t window = 10; ///< q
    double slabShare = 1;
    /// δ̂ never falls, so one bad reading would widen the slabs for good. This holds them to the trained δ,
    /// and limits what one sample can teach.
    bool rejectsOutliers = false;
    bool monitored = false; ///< by a LearningMonitor
    bool skipsFirstLoads =
        false; ///< whether a correction leaves a large load unlearned in the first passes too

    bool operator==(const Learning&) const = default;
};

/// What the strip stands on: the paper's envelope, or that point of it which is nearest to a model's input.
enum class StripBasis { Envelope, Model };

/// All that may change from one step to the next.
struct Tuning {
    Learning learning;
    StripTuning strip;
    double lambda2 = 1.05;
    StripBasis basis = StripBasis::Envelope;
    std::optional<Interval> filteredTargets; ///< for which an InvarianceFilter keeps a region; scaled
};

struct Decision {
    double input = 0; ///< within the input limits
    Interval envelope;
    Interval strip; ///< its ends cross when it is empty
    StripAction action = StripAction::Idle;
    double gammaDelta = 0; ///< γ_Δ,t
    double miss = 0;       ///< of the inverse on the latest sample, before it learned from that
    std::size_t dictionary = 0;
    double correction = 0; ///< a force that the input cancels, and that the estimator is told of
};

} // namespace dl
