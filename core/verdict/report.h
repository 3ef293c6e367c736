// The verdict in words: each condition with its numbers and, when it fails, the remedy.
#pragma once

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
    /// Why no σ and γ_Δ can meet the theorem here; empty when some can.
    std::string whyNoTheorem;
    bool overruled = false; ///< by a fact of the run, whatever σ and γ_Δ are
    bool untried = false;   ///< a simulated trial of these settings could still overrule it
    std::string headline;   ///< where the verdict's own name would not tell the cause
    bool loopHolds = false; ///< though the verdict is violated
    std::optional<Robustness> robustness;
    std::optional<double> band; ///< see bandOf; 0 for a stable loop that does not learn
};

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts);

} // namespace dl
