// Stage 5 of a study: what can be said of the design before any run.
#pragma once

#include "core/design/design_stage.h"
#include "core/design/findings/record_findings.h"

namespace dl {

struct RegionRequest;

struct AnalysisStage : DesignStage {
    std::shared_ptr<const TrainingData> validation; ///< null unless the user names any
    RecordFindings findings;
    std::shared_ptr<const Analysis> analysis;
};

/// `targets` are physical. Throws Cancelled.
AnalysisStage analysisStageOf(const DesignStage& design, Interval targets, const AnalysisRequest& request,
                              StageBuild& build, Progress& progress);

/// The design must have step bounds, and outlive the request.
RegionRequest regionRequestOf(const DesignStage& design, Interval filteredTargets);

/// The same analysis for other targets, or for a design that was cut down.
std::shared_ptr<const Analysis> analysisOf(const DesignStage& design, const AnalysisRequest& request,
                                           const Evidence& evidence, const Progress& progress);

} // namespace dl
