#include "core/control/shapers/modelled_steps.h"

#include "core/base/random.h"

namespace dl {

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
