// Where no σ and γ_Δ are guaranteed: why not, and what would change that. Each proposal has been tried.
#pragma once

#include "core/exploration/searches/trials.h"
#include "core/session/edits.h"

namespace dl {

struct Proposal {
    std::string action;        ///< a few words for a button
    std::vector<Edit> changes; ///< with σ and γ_Δ left automatic, these gave a guarantee

    Settings appliedTo(Settings settings) const;
};

struct Remedy {
    State state; ///< with `reference`, where the envelope is widest at the smallest possible x̄; physical
    State reference;
    std::size_t boldestState = 0; ///< the state whose move there is the largest against the data's
    Texts findings;
    std::vector<Proposal> proposals;
};

/// Only the place, without findings or proposals.
Remedy widestGap(const Analysis& analysis, const Premises& premises);

Remedy findRemedy(const TrialSetup& setup, Progress& progress);

} // namespace dl
