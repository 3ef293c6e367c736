// The verdict in words: each condition as an inequality with its numbers and, when it fails, the remedy.
#pragma once

#include "core/stability/run_facts.h"

namespace dl {

/// The name of the one condition that rests on sampling and is no part of the theorem.
inline constexpr const char* kOperatingCondition = "operating_region";

struct Report {
    Verdict verdict = Verdict::Undecided;
    std::string summary;
    StripTuning strip;
    double referenceBound = 0;
    Evaluation evaluation;
    std::vector<Condition> conditions;
    std::string decidedBy;  ///< the name of the condition that a verdict short of a guarantee rests on
    bool overruled = false; ///< by a fact of the run, whatever σ and γ_Δ are
};

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts);

} // namespace dl
