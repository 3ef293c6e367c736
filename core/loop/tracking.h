// Whether a loop plainly fails to follow its targets. Runs and the verdict's trials are judged alike.
#pragma once

#include "core/loop/closed_loop.h"

namespace dl {

/// How a loop did once it should have reached its targets.
struct Tracking {
    /// An RMS error beyond this share of the span is no control at all.
    static constexpr double kPlainFailure = 0.2;

    std::size_t endStep = 0;
    double steps = 0;
    double squaredErrors = 0;
    double atLimit = 0;
    double stripActed = 0;

    double error() const { return std::sqrt(squaredErrors / steps); }
    bool fails() const { return steps > 0 && !(error() <= kPlainFailure); }
};

struct TrackingRule {
    double span = 1; ///< what errors are shares of
    Interval inputLimits;
    bool stepped = true;      ///< whether each new target starts the wait anew
    std::size_t patience = 0; ///< the steps that the loop gets to reach a new target
    std::size_t batch = 1;    ///< the steps after those that make one judgement

    /// The steps after an edit until a batch holds nothing from before it.
    std::size_t memory() const { return patience + 5 * batch; }
};

struct TrackingMonitor {
    Tracking latest; ///< the batch under way
    Tracking judged; ///< the last whole batch, or a failure that stands
    std::size_t waited = 0;

    /// A failure stands for good if its batch ended at `standsFrom` or later. An earlier one gives way to the
    /// next batch.
    void observe(const TrackingRule& rule, const TrialStep& step, bool targetMoved,
                 std::size_t standsFrom = 0);
};

} // namespace dl
