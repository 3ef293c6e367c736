// Translates settings into the option structs of the parts that know nothing of settings.
#pragma once

#include "core/design/study.h"
#include "core/loop/tracking.h"
#include "core/plant/plant_settings.h"
#include "core/plant/target.h"
#include "core/stability/verdict.h"

namespace dl {

ReadOptions readOptionsOf(const Settings& settings);
ImportOptions importOptionsOf(const Settings& settings);
ModelChoice modelChoiceOf(const Settings& settings);
const LawKind& lawKindOf(const Settings& settings);

/// These need the study up to its plant.
TrainingOptions trainingOptionsOf(const Study& study);
bool shapesReference(const Study& study);

/// These need the study up to its shaper.
SteadyInputs steadyInputsOf(const Study& study);
LawParts lawPartsOf(const Study& study);

/// Whether the automatic hold and run length follow from the plant's speed.
bool holdFollowsPlant(const Study& study);

/// The step at which a run of the study ends under these settings.
std::size_t runLengthOf(const Study& study, const Settings& settings);

/// What the settings in force make of a run. σ and γ_Δ stay 0 here, since choosing them needs the analysis.
struct RunOptions {
    RegulatorOptions regulator;
    Target target;
    PlantConditions plant;
    Guesses guesses;
    TrackingRule tracking;
};

TrackingRule trackingRuleOf(const Study& study, const Target& target);
/// A signal beyond this is not coming back.
Interval survivableRange(const Study& study, std::size_t signal);

/// Throws InputError when the settings do not fit the study's plant.
RunOptions runOptionsOf(const Study& study, const Settings& settings);

/// Those of the plant while the study's record was made.
PlantConditions recordedConditionsOf(const Study& study);

/// The study must outlive these.
RunningPlant plantAtStart(const Study& study);
ClosedLoop closedLoopOf(const Study& study);

AnalysisRequest analysisRequestOf(const Study& study, const RunOptions& options);

} // namespace dl
