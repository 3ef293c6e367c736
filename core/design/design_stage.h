// Stage 4 of a study: the parts of the paper's regulator, as at step 0.
#pragma once

#include "core/control/laws/law_kinds.h"
#include "core/control/regulator.h"
#include "core/design/tuning_stage.h"

namespace dl {

struct DesignStage : TuningStage {
    std::shared_ptr<const Estimator> estimator;
    std::shared_ptr<const ErrorDynamics> observerErrors; ///< null without the observer
    std::shared_ptr<const Shaper> shaper;
    std::shared_ptr<const Law> method; ///< the kernel law, whichever is in control

    bool operator==(const DesignStage&) const = default;

    const AxisScale& trackedScale() const { return calibration().scaling.states[shaper->tracked()]; }
    LawParts lawParts(const std::optional<PidGains>& pid = {}) const;
    Regulator regulatorWith(const Law& law) const;
    /// The estimator and the shaper, on its one-step model or on one that was cut from that.
    void buildPartsOn(const std::shared_ptr<const OneStepFit>& fit);
};

DesignStage designStageOf(const TuningStage& tuning, StageBuild& build);

} // namespace dl
