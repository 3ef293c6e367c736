// What a loop's latest steps say of its model.
#pragma once

#include "core/design/analysis_stage.h"
#include "core/run/recent_steps.h"

namespace dl {

struct ModelCheck {
    /// See misfitOf. Nothing without the observer, and where the target has moved too little to tell.
    std::optional<double> misfit;
    /// Whether the signal swings to and fro about a steady target.
    bool hunts = false;

    /// More than loads of the usual size account for.
    bool isPoorFit() const { return misfit > 0.5; }
};

/// Far enough to show the plant above the noise. Needs an identified model.
bool targetMoves(const ModelStage& stage, const RecentSteps& steps, RowRange rows);

ModelCheck checkModel(const AnalysisStage& stage, const RecentSteps& steps);

} // namespace dl
