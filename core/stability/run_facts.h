// What a run, and the plant that it runs on, add to the theorem's conditions.
#pragma once

#include "core/stability/verdict.h"

namespace dl {

/// A change of σ, γ_Δ, the guesses or the references' range starts the argument anew, with the state then as
/// x₀.
struct RunFacts {
    bool kernelController = true;
    std::optional<std::size_t> plantChangedAt;
    std::optional<std::size_t> nextEventAt;
    double plantMisfit = 0;      ///< how far the plant strays in one step from measured training data
    double peakNorm = 0;         ///< the largest ‖x‖ since that start
    std::size_t emptyStrips = 0; ///< since that start
    Estimates online;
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

/// A fact that overrules what the theorem's conditions say.
std::optional<Condition> objection(const Analysis& analysis, const Evaluation& found, const RunFacts& facts);

std::vector<Condition> warningsFor(const Analysis& analysis, StripTuning strip, Verdict verdict,
                                   const RunFacts& facts);

} // namespace dl
