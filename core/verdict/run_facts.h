// What a run, and the plant that it runs on, add to the theorem's conditions.
#pragma once

#include "core/simulation/run_log.h"
#include "core/study/caches.h"
#include "core/study/doubts.h"

#include <functional>

namespace dl {

struct RunFacts {
    bool kernelController = true;
    std::optional<std::size_t> plantChangedAt;
    std::optional<std::size_t> nextEventAt;
    const Doubts* doubts = nullptr;
    /// Of the settings that are being judged; nothing where they have not been tried. Asked only where the
    /// verdict depends on it.
    std::function<std::optional<TrialFinding>()> trial;
    std::span<const RunPeriod> periods; ///< up to the one that is being judged
    Estimates online;
    bool dictionaryFull = false;
    bool diverged = false;
    std::function<Fix()> withoutPlantChanges;
    std::function<Fix()> withoutAnyChanges;
};

/// A fact that overrules what the theorem's conditions say.
std::optional<Condition> objection(const Analysis& analysis, const Evaluation& found, const RunFacts& facts);

std::vector<Condition> warningsFor(const Analysis& analysis, const Premises& premises, StripTuning strip,
                                   Verdict verdict, const RunFacts& facts);

} // namespace dl
