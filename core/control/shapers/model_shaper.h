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

} // namespace dl
