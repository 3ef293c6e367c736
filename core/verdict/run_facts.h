// What a run, and the plant that it runs on, add to the theorem's conditions.
#pragma once

#include "core/control/laws/law_kinds.h"
#include "core/design/analysis_stage.h"
#include "core/design/findings/record_findings.h"
#include "core/run/retrainer.h"
#include "core/run/run_log.h"

#include <functional>

namespace dl {

/// What the verdict's sentences call the tracked signal and the time.
struct Wording {
    std::string signal;
    std::string unit;
    double sampleTime = 0;
    std::size_t tracked = 0; ///< its place among the states
    double halfRange = 1;    ///< by which it is scaled
};

/// What follows from the settings of the period that is being judged.
struct LoopFacts {
    std::optional<Robustness> robustness; ///< nothing where the input can hold no target
    double sensitivityLimit = INFINITY;   ///< that tuning was given, if it chose the loop
    bool learns = true;
    double actuatorGain = 1;
    bool otherDynamics = false; ///< whether the plant's constants differ from those of training
    bool followsProfile = false;
};

struct ModelFacts {
    ModelCheck check;
    bool canRetrain = false; ///< by itself
    bool retrains = false;
    std::optional<ModelChange> retraining; ///< the last, if it is in force
};

struct RunFacts {
    const LawKind* law = nullptr;
    bool keepsStrip = true;
    bool shaperStabilises = true;
    Wording wording;
    LoopFacts loop;
    std::optional<std::size_t> plantChangedAt;
    std::optional<std::size_t> nextEventAt;
    const RecordFindings* findings = nullptr;
    /// Of the settings that are being judged; nothing where they have not been tried. Asked only where the
    /// verdict depends on it.
    std::function<std::optional<TrialFinding>()> trial;
    std::span<const RunPeriod> periods; ///< up to the one that is being judged
    Estimates online;
    bool dictionaryFull = false;
    bool diverged = false;
    ModelFacts model;
    std::optional<PausedLearning> pausedLearning;
    const Settings* settings = nullptr; ///< in force
    std::function<Fix()> withoutPlantChanges;
    std::function<Fix()> withoutAnyChanges;
    const Study* study = nullptr; ///< null unless its settings need a ResponseForecast
    Interval trip;
};

} // namespace dl
