// Searches kernel width, μ̄, q and the shaper, one setting at a time, for a lower tracking error.
#pragma once

#include "core/exploration/searches/trials.h"
#include "core/session/session.h"

namespace dl {

struct TuningResult {
    Settings settings; ///< the setup's own unless `confirmed`
    bool confirmed = false;
    /// Median settled errors in percent, on seeds that the search did not see.
    double errorBefore = 0;
    double errorAfter = 0;
    /// The same on the setup's own seed.
    double ownErrorBefore = 0;
    double ownErrorAfter = 0;
    std::size_t runs = 0;
    std::vector<PinnedRun> beforeAndAfter; ///< on the setup's own seed, when `confirmed`
};

/// Takes a change only if no seed's verdict gets worse and the
/// transients do not suffer much.
TuningResult autoTune(const TrialSetup& setup, Progress& progress);

} // namespace dl
