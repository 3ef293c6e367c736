// The verdict in words: each condition as an inequality with its numbers and, when it fails, the remedy.
#pragma once

#include "core/stability/verdict.h"

namespace dl {

/// What the run adds to the theorem's conditions. A change of tuning or reference starts the argument anew,
/// with the state at that step as x₀.
struct RunFacts {
    bool kernelController = true;
    std::optional<std::size_t> plantChangedAt;
    std::optional<std::size_t> nextEventAt;
    double peakNorm = 0;         ///< the largest ‖x‖ since that start
    std::size_t emptyStrips = 0; ///< since that start
    bool dictionaryFull = false;
    bool diverged = false;
};

struct Condition {
    std::string name; ///< for scripts
    Status status;
    std::string title;
    std::string inequality;
    std::string advice; ///< why it does not pass and what would mend it; empty when it passes

    bool operator==(const Condition&) const = default;
};

/// The name of the one condition that rests on sampling and is no part of the theorem.
inline constexpr const char* kOperatingCondition = "operating_region";

struct Report {
    Verdict verdict = Verdict::Undecided;
    std::string summary;
    StripTuning strip;
    Evaluation evaluation;
    std::vector<Condition> conditions;
    std::string decidedBy;  ///< the name of the condition that a verdict short of a guarantee rests on
    bool overruled = false; ///< by a fact of the run, whatever σ and γ_Δ are
};

Report report(const Analysis& analysis, const Premises& premises, StripTuning strip, const RunFacts& facts);

} // namespace dl
