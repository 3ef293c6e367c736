#include "core/control/shapers/model_shaper.h"
#include "core/base/random.h"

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

TrainingData modelledSteps(const ObserverModel& observerModel, const ModelLaw& law,
                           const TrainingData& estimated, Interval targets, std::size_t hold) {
    constexpr std::size_t kAtRecord = 800;
    constexpr std::size_t kJourneys = 40;
    constexpr std::size_t kPerJourney = 30;
    const SampledModel& model = law.model();
    const AxisScale& signal = observerModel.scaling().states[observerModel.tracked()];
    const Interval recorded = signal.scaled(rangeOf(estimated.states.front().values));
    const Interval levels = hull(recorded, signal.scaled(targets));
    TrainingData steps{.states = std::vector<Signal>(estimated.states.size())};
    Random random;
    const auto stepFrom = [&](const ModelState& state) {
        const double input = beyondLimits(law.inputLimits()).at(random.uniform(0, 1));
        steps.breaks.push_back(steps.rows());
        for (const ModelState& each : {state, model.next(state, model.inputCurve()(input))}) {
            const State written = observerModel.controllerState(each);
            for (std::size_t axis = 0; axis < written.size(); ++axis) {
                steps.states[axis].values.push_back(written[axis]);
            }
            steps.input.values.push_back(observerModel.scaling().input.physical(input));
        }
    };
    for (std::size_t journey = 0; journey < kJourneys; ++journey) {
        for (std::size_t count = 0; count < kAtRecord / kJourneys; ++count) {
            stepFrom(observerModel.modelState(estimated.stateAt(random.below(estimated.rows()))));
        }
        ModelState state = model.steadyStateAt(levels.at(random.uniform(0, 1)));
        const double target = levels.at(random.uniform(0, 1));
        for (std::size_t count = 0, step = 0;
             count < kPerJourney && Interval{levels.at(-0.5), levels.at(1.5)}.contains(model.output(state));
             ++count) {
            stepFrom(state);
            // Most happens early on.
            const double until =
                std::pow(static_cast<double>(count + 1) / kPerJourney, 2) * static_cast<double>(hold) / 3;
            for (; static_cast<double>(step) < until; ++step) {
                state = model.linear().next(state, law.move(state, target, 0).force);
            }
        }
    }
    return steps;
}

} // namespace dl
