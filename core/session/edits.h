// From a change of settings to the edits of a run that goes on.
#pragma once

#include "core/session/session.h"

namespace dl {

struct Edit {
    Key key;
    Value value;
};

/// The user's settings, but with the values that scheduled events have put in force.
Settings settingsInForce(const Session& session);

/// The edits that take the run to `wanted`. `restated` keys count even where the user's value stays the same,
/// since an event may have overridden it. An automatic σ or γ_Δ is chosen here, so that the run's record
/// holds the number; that needs an analysis, and computes one unless `known` fits. Throws InputError.
std::vector<Edit> editsFor(const Session& session, const Settings& wanted, std::span<const Key> restated,
                           const Analysis* known = nullptr, const Progress& progress = Progress());

} // namespace dl
