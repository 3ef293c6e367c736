#include "core/design/design_stage.h"

#include "core/control/estimators/direct_measurement.h"
#include "core/control/estimators/observer_estimator.h"
#include "core/control/estimators/one_step_observer.h"
#include "core/control/laws/error_dynamics.h"
#include "core/control/shapers/local_shaper.h"
#include "core/control/shapers/model_shaper.h"
#include "core/control/shapers/one_step_shaper.h"
#include "core/design/tasks/stage_build.h"
#include "core/model/diagnostics/sensor_noise.h"

namespace dl {
namespace {

FeedForward feedForwardOf(const TuningStage& tuning) {
    // The tracked sensor's noise has a claim on the jitter's budget too.
    constexpr double kShareOfJitter = 0.5;
    const Scaling& scaling = tuning.identification->scaling;
    const Interval limits = scaling.input.scaled(tuning.calibration().inputLimits);
    FeedForwardDemands demands{.jitter = kShareOfJitter * tuning.demands.jitter * limits.width()};
    for (const Signal& signal : tuning.data->wholeRecord().disturbances) {
        demands.noise.push_back(whiteNoiseIn(signal.values) /
                                scaling.disturbances[demands.noise.size()].halfRange);
    }
    return feedForwardFor({tuning.observerModel->model(), tuning.tuned.weightsInForce(), limits}, demands);
}

SteadyInputs steadyInputsOf(const DesignStage& design) {
    const Interval recorded = design.trainingSet().stateRanges()[design.shaper->tracked()];
    SteadyInputs steady{{recorded.at(-1), recorded.at(2)}};
    for (std::size_t index = 0; index < steady.inputs.size(); ++index) {
        const double level =
            steady.levels.at(static_cast<double>(index) / static_cast<double>(steady.inputs.size() - 1));
        steady.inputs[index] = design.shaper->shape(design.shaper->steadyState(level), {level}).input;
    }
    return steady;
}

struct DesignTask {
    using Result = DesignStage;

    TuningStage tuning;

    bool operator==(const DesignTask&) const = default;

    Result run() const {
        DesignStage design{tuning};
        const Scaling& scaling = tuning.calibration().scaling;
        if (tuning.oneStep) {
            design.buildPartsOn(tuning.oneStep);
        } else if (tuning.usesObserver) {
            design.estimator = std::make_shared<const ObserverEstimator>(
                tuning.observerModel, scaling, tuning.behaviour.prediction, feedForwardOf(tuning));
            design.observerErrors =
                std::make_shared<const ErrorDynamics>(errorDynamicsOf(*tuning.observerModel->observer()));
            design.shaper = std::make_shared<const ModelShaper>(tuning.observerModel, scaling,
                                                                tuning.tuned.weightsInForce(),
                                                                tuning.calibration().inputLimits);
        } else {
            design.estimator = std::make_shared<const DirectMeasurement>(scaling, tuning.tracked);
            design.shaper = std::make_shared<const LocalShaper>(*tuning.localFits, tuning.tuned.costs);
        }
        design.method = kernelLaw(design.lawParts());
        return design;
    }
};

} // namespace

LawParts DesignStage::lawParts(const std::optional<PidGains>& pid) const {
    return {.trained = trained.inverse,
            .shaper = shaper,
            .inputLimits = trainingSet().scaledInputLimits(),
            .pid = pid ? Pid(*pid, steadyInputsOf(*this), behaviour.pidStart) : Pid(),
            .fallback = behaviour.fallback,
            .scheme = scheme(),
            .observerErrors = observerErrors};
}

void DesignStage::buildPartsOn(const std::shared_ptr<const OneStepFit>& fit) {
    const Scaling& scaling = calibration().scaling;
    shaper = std::make_shared<const OneStepShaper>(fit, scaling, tuned.costs, calibration().inputLimits);
    if (!usesObserver) {
        estimator = std::make_shared<const DirectMeasurement>(scaling, tracked);
        return;
    }
    const auto observer = std::make_shared<const OneStepObserver>(fit, tuned.noise, scaling);
    observerErrors =
        std::make_shared<const ErrorDynamics>(observer->errorDynamicsAt(rangeOf(demands.levels).middle()));
    estimator = observer;
}

Regulator DesignStage::regulatorWith(const Law& law) const {
    RegulatorUnits units = unitsOf(trainingSet(), shaper->tracked());
    units.disturbanceRanges = disturbanceRanges;
    units.stepBounds = stepBounds;
    return {std::move(units), *estimator, shaper, law};
}

DesignStage designStageOf(const TuningStage& tuning, StageBuild& build) {
    return build.resultOf(DesignTask{tuning});
}

} // namespace dl
