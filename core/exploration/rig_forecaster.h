// Runs the controller that drives a rig on the simulated plant too: from the rig's first reading, with the
// same targets and the same edits. The difference between the two runs is what the model does not know.
#pragma once

#include "core/session/session.h"

namespace dl {

class RigForecaster {
public:
    /// `start` is the rig's run before its first step, and `inputBefore` what the rig was getting until then.
    RigForecaster(const Simulation& start, double inputBefore)
        : model_(start), trace_(start.traceShape()), inputBefore_(inputBefore) {}

    /// Simulates as many steps as `run` has made on the rig. `measured` is its trace, and must not be empty.
    /// Throws Cancelled.
    void catchUp(const Simulation& run, const Trace& measured, const Progress& progress);

    const Trace& trace() const { return trace_; }
    /// The rig's run with this forecast.
    PinnedRun rigRunOf(const Simulation& run, Trace measured, Verdict verdict) const;

private:
    Simulation model_;
    Trace trace_;
    double inputBefore_;
};

} // namespace dl
