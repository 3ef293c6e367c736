// What a run, and the plant that it runs on, add to the theorem's conditions.
#pragma once

#include "core/simulation/run_log.h"
#include "core/stability/condition.h"

#include <functional>

namespace dl {

/// What a study has found against itself before any run.
struct Doubts {
    /// The plant's noise, and how far it strays in one step from measured data; scaled.
    double plantMisfit = 0;
    std::optional<Condition> data;
};

struct RunFacts {
    bool kernelController = true;
    std::optional<std::size_t> plantChangedAt;
    std::optional<std::size_t> nextEventAt;
    const Doubts* doubts = nullptr;
    /// Asked only where the verdict depends on it, since it runs the loop.
    std::function<const std::optional<Condition>&()> faultInRehearsal;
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
