#include "core/design/findings/model_test.h"

#include "core/model/diagnostics/judgement.h"

namespace dl {
namespace {

/// From the first row of each segment on.
std::vector<std::vector<double>> freeRunOfPlant(const ModelStage& stage, const TrainingData& data) {
    std::vector<std::vector<double>> signals(data.measuredStates);
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        State state = data.stateAt(segment.first);
        for (std::size_t row = segment.first; row < segment.end; ++row) {
            for (std::size_t signal = 0; signal < signals.size(); ++signal) {
                signals[signal].push_back(state[signal]);
            }
            const State next = nextState(*stage.plant, state, data.input.values[row], stage.conditions);
            state = allFinite(next) && length(next, Norm::Infinity) < kLargestMagnitude ? next : state;
        }
    }
    return signals;
}

} // namespace

std::optional<ModelTest> testOnTrainingData(const ModelStage& stage) {
    if (stage.plant->fit && !stage.plant->advance.hasHiddenState()) {
        return ModelTest{stage.data, *stage.plant->fit};
    }
    return stage.identification ? std::optional(ModelTest{stage.data->whole ? stage.data->whole : stage.data,
                                                          stage.identification->fit})
                                : std::nullopt;
}

std::optional<ModelTest> testOnValidationData(const ModelStage& stage) {
    const Identification* found = stage.identification.get();
    if (!stage.validation || (found == nullptr && !stage.seesPlantState())) {
        return std::nullopt;
    }
    const TrainingData& data = *stage.validation;
    FitReport fit{0, stage.seesPlantState() ? freeRunOfPlant(stage, data)
                                            : signalsOf(found->model, *found, data)};
    for (std::size_t signal = 0; signal < fit.predicted.size(); ++signal) {
        fit.percent.push_back(fitPercent(data.states[signal].values, fit.predicted[signal]));
    }
    return ModelTest{stage.validation, std::move(fit)};
}

} // namespace dl
