// The method beside simpler controllers, all on the same data, reference and noise.
#pragma once

#include "core/exploration/searches/trials.h"
#include "core/session/session.h"

namespace dl {

struct ComparedController {
    std::string name;
    Settings settings;
};

/// The given settings as "current", then frozen, paper, midpoint, local-linear and pid.
std::vector<ComparedController> comparedControllersFor(const Settings& settings, const Study& study);

/// Runs each compared controller of the setup's settings, keeping its trace.
std::vector<PinnedRun> runBaselines(const TrialSetup& setup, Progress& progress);

} // namespace dl
