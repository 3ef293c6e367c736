#include "core/control/shapers/model_shaper.h"

namespace dl {

ModelShaper::ModelShaper(std::shared_ptr<const ObserverModel> observerModel, Scaling scaling,
                         LqrWeights costs, Interval inputLimits)
    : observerModel_(std::move(observerModel)), scaling_(std::move(scaling)),
      law_(observerModel_->model(), costs,
           beyondLimits(observerModel_->scaling().input.scaled(inputLimits))) {}

double ModelShaper::modelTarget(double target) const {
    return observerModel_->scaling().states[observerModel_->tracked()].scaled(
        scaling_.states[0].physical(target));
}

double ModelShaper::controllerInput(double modelInput) const {
    return scaling_.input.scaled(observerModel_->scaling().input.physical(modelInput));
}

Shaped ModelShaper::shape(const State& state, Goal goal) const {
    const ModelState hidden = modelStateOf(state);
    const ModelLaw::Move move = law_.move(hidden, modelTarget(goal.target), goal.load);
    return {stateOf(law_.model().linear().next(hidden, move.force)),
            controllerInput(law_.inputFor(hidden, move.force - goal.load)), move.clipped};
}

Reach ModelShaper::reachFrom(const State& state) const {
    const auto [lower, upper] = law_.inputLimits();
    const auto after = [&, hidden = modelStateOf(state)](double input) {
        return stateOf(law_.model().next(hidden, law_.model().inputCurve()(input)));
    };
    Reach reach{after(lower), after(upper)};
    for (std::size_t axis = 0; axis < state.size(); ++axis) {
        reach.direction[axis] =
            (reach.direction[axis] - reach.drift[axis]) / (controllerInput(upper) - controllerInput(lower));
        reach.drift[axis] -= reach.direction[axis] * controllerInput(lower);
    }
    return reach;
}

double ModelShaper::inputFor(const State& state, const State& next) const {
    const SampledModel& model = law_.model();
    const ModelState from = modelStateOf(state);
    ModelState move = modelStateOf(next);
    addScaled(move, -1, model.linear().next(from, 0));
    const double force = dot(move, model.linear().input) / dot(model.linear().input, model.linear().input);
    return controllerInput(model.inputCurve().inverse(model.drive(from).curvedInputFor(force)));
}

State ModelShaper::steadyState(double target) const {
    return stateOf(law_.model().steadyStateAt(modelTarget(target)));
}

} // namespace dl
