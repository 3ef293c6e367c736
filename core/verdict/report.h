// The verdict in words: each condition with its numbers and, when it fails, the remedy.
#pragma once

#include "core/verdict/requirement_conditions.h"
#include "core/verdict/run_facts.h"
#include "core/verdict/theorem_conditions.h"

namespace dl {

struct Report {
    Verdict verdict = Verdict::Undecided;
    std::string summary;
    StripTuning strip;
    double referenceBound = 0;
    Evaluation evaluation;
    std::vector<Condition> conditions;
    std::string decidedBy; ///< the name of the condition that a verdict short of a guarantee rests on
    /// Why no σ and γ_Δ give a proof here, by the theorem or by a region; empty when some do.
    std::string whyNoTheorem;
    bool overruled = false; ///< by a fact of the run, whatever σ and γ_Δ are
    bool untried = false;   ///< a simulated trial of these settings could still overrule it
    std::string headline;   ///< where the verdict's own name would not tell the cause
    bool loopHolds = false; ///< though the verdict is violated
    std::optional<Robustness> robustness;
    std::optional<double> band; ///< see bandOf; 0 for a stable loop that does not learn
    bool bandIsWide = false;    ///< wider than the targets' span, so that it says nothing
    bool seeksRegion = false;   ///< in place of the theorem's proof
    Proof proof = Proof::None;  ///< of a verdict that is guaranteed
    /// What that proves of each state, in its unit. They stay where the run has broken them.
    std::vector<Interval> stateBounds;
    std::vector<Requirement> requirements;
};

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts);

} // namespace dl
