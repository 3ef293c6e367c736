// The method beside simpler controllers, all on the same data, reference and noise.
#pragma once

#include "core/exploration/searches/trials.h"
#include "core/session/session.h"

namespace dl {

struct Contender {
    std::string name;
    Settings settings;
};

/// The given settings as "current", then frozen, paper, midpoint, local-linear and pid.
std::vector<Contender> contendersFor(const Settings& settings, const Study& study);

/// Runs each contender of the bench's settings, keeping its trace.
std::vector<PinnedRun> runBaselines(const Bench& bench, Progress& progress);

} // namespace dl
