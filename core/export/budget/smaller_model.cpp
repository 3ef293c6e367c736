#include "core/export/budget/smaller_model.h"

#include "core/control/shapers/one_step_shaper.h"

namespace dl {

std::shared_ptr<const OneStepFit> withFewerKernels(const OneStepFit& fit, const TrainingData& visited,
                                                   Interval inputLimits, std::size_t most,
                                                   const Progress& progress) {
    OneStepFit cut = fit;
    OneStepModel& model = cut.fitted.model;
    if (most < model.network().centres.size()) {
        RegressionSamples samples;
        for (Sample& step : samplesOf(modelledSteps(fit, visited, inputLimits), unitsOfStates(fit))) {
            std::ranges::transform(step.next, step.state, step.next.begin(), std::minus());
            samples.points.push_back(joined(step.state, State{step.input}));
            samples.outputs.push_back(step.next);
        }
        // Few kernels must be wider, and an axis that had none gets none, which would take more code.
        const NetworkOptions options{most, LastAxis::OnGrid};
        const Row& whole = model.network().sharpness;
        Row sharpness = chooseSharpness(samples, whole, options, progress);
        sharpness[model.states()] = std::min(sharpness.back(), whole.back());
        model = {fitNetwork(samples, sharpness, options).network, model.sensors(), model.delay()};
    }
    cut.fitted.steady = fit.fitted.steady.solvedFor(model, steadyLevelsFor(most));
    return std::make_shared<const OneStepFit>(std::move(cut));
}

} // namespace dl
