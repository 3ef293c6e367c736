#include "plants/fitted_plant.h"

#include "core/identification/one_step_model.h"
#include "plants/registry.h"

namespace dl {

Plant fitPlant(const TrainingData& data, const Progress& progress) {
    const OneStepFit found = fitOneStepModel(data, progress);
    const Scaling& scaling = found.scaling;
    const std::vector<Sample> all = samplesOf(data, scaling);
    const auto central = std::ranges::min_element(
        all, {}, [](const Sample& sample) { return length(sample.state, Norm::Euclidean); });
    Plant plant{.name = std::string(kFittedPlant),
                .input = {data.input.name, data.input.unit},
                .advance =
                    [model = found.model, scaling](const State& state, double input,
                                                   std::span<const double> /*constants*/) {
                        return scaling.physical(
                            model.next(scaling.scaled(state), scaling.input.scaled(input)));
                    },
                .period = data.sampleTime,
                .inputRange = rangeOf(data.input.values),
                .start = scaling.physical(central->state),
                .disturbance = State(data.states.size(), 0.0),
                .fit = found.report};
    for (const Signal& state : data.states) {
        plant.states.push_back({state.name, state.unit});
    }
    return plant;
}

} // namespace dl
