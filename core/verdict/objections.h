// The facts that overrule what the conditions on σ and γ_Δ say.
#pragma once

#include "core/verdict/run_facts.h"

namespace dl {

struct Objection {
    std::string headline; ///< a few words that are true of this cause alone
    Condition condition;
    bool loopHolds = false; ///< only the proof is lost
};

/// The gravest. `found` is the verdict that they would give.
std::optional<Objection> objection(const Analysis& analysis, const Evaluation& found, const RunFacts& facts);

/// Where the plant strays further in a step than ε allows.
std::optional<Condition> plantMisfit(const Analysis& analysis, const RunFacts& facts, Status status);

} // namespace dl
