// What the settings in force make of a run.
#pragma once

#include "core/design/study.h"
#include "core/loop/tracking.h"
#include "core/plant/plant_settings.h"
#include "core/plant/target.h"
#include "core/stability/verdict.h"

namespace dl {

/// Whether the automatic hold and run length follow from the plant's speed.
bool holdFollowsPlant(const TuningStage& stage);

/// The step at which a run of the study ends under these settings.
std::size_t runLengthOf(const Study& study, const Settings& settings);

/// σ and γ_Δ stay 0 here, since choosing them needs the analysis.
struct RunOptions {
    RegulatorOptions regulator;
    Target target;
    PlantConditions plant;
    Guesses guesses;
    TrackingRule tracking;
};

TrackingRule trackingRuleOf(const TuningStage& stage, const Target& target);
/// A signal beyond this is not coming back.
Interval survivableRange(const ModelStage& stage, std::size_t signal);

/// Throws InputError when the settings do not fit the study's plant.
RunOptions runOptionsOf(const TuningStage& stage, const Settings& settings,
                        std::shared_ptr<const PreviewFilter> preview);
inline RunOptions runOptionsOf(const Study& study, const Settings& settings) {
    RunOptions options = runOptionsOf(study, settings, study.preview);
    options.regulator.governor = study.governor;
    return options;
}

Random runNoiseOf(const Study& study);
/// The study must outlive it.
ClosedLoop closedLoopOf(const Study& study);

/// The scaled state on which the first input acts.
State startEstimateOf(const DesignStage& stage);
AnalysisRequest analysisRequestOf(const DesignStage& stage, const RunOptions& options);

} // namespace dl
