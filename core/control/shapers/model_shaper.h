// The shaper behind the observer: r is the model's next state under ModelLaw's w. The load is not taken off.
// The samples carry it, and the kernel inverse learns it from them.
#pragma once

#include "core/control/estimators/observer_model.h"
#include "core/control/shaper.h"
#include "core/control/shapers/model_law.h"

namespace dl {

class ModelShaper final : public Shaper {
public:
    /// `scaling` is the controller's, and `inputLimits` are physical.
    ModelShaper(std::shared_ptr<const ObserverModel> observerModel, Scaling scaling, LqrWeights costs,
                Interval inputLimits);

    std::size_t tracked() const override { return 0; }
    bool stabilises() const override { return law_.stabilises() && observerModel_->observer()->converges; }
    Shaped shape(const State& state, Goal goal) const override;
    Reach reachFrom(const State& state) const override;
    State steadyState(double target) const override;
    double inputFor(const State& state, const State& next) const override;
    void emitC(CProgram& out) const override;

private:
    ModelState modelStateOf(const State& state) const {
        return observerModel_->modelState(scaling_.physical(state));
    }
    State stateOf(const ModelState& hidden) const {
        return scaling_.scaled(observerModel_->controllerState(hidden));
    }
    double modelTarget(double target) const;
    double controllerInput(double modelInput) const;

    std::shared_ptr<const ObserverModel> observerModel_;
    Scaling scaling_;
    ModelLaw law_;
};

// A record rarely shows what a strong input does at a given state, and a closed-loop record never does. An
// inverse fitted to it alone can even have the wrong slope, which learning on line cannot mend. So with the
// observer the first weights are fitted to the model's steps.

/// Steps with inputs from all over their range: at the states of `estimated`, and at those that the law
/// passes on its way between targets. Each step is a segment of its own.
TrainingData modelledSteps(const ObserverModel& observerModel, const ModelLaw& law,
                           const TrainingData& estimated, Interval targets, std::size_t hold);

} // namespace dl
