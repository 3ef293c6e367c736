#include "core/design/findings/model_test.h"

#include "core/model/diagnostics/judgement.h"

namespace dl {
namespace {

/// From the first row of each segment on.
std::vector<std::vector<double>> freeRunOfPlant(const Study& study, const TrainingData& data) {
    const PlantConditions conditions = trainingConditionsOf(*study.plant, study.settings);
    std::vector<std::vector<double>> signals(data.measuredStates);
    for (const RowRange segment : segmentsOf(data, data.rows())) {
        State state = data.stateAt(segment.first);
        for (std::size_t row = segment.first; row < segment.end; ++row) {
            for (std::size_t signal = 0; signal < signals.size(); ++signal) {
                signals[signal].push_back(state[signal]);
            }
            const State next = study.plant->advance(state, data.input.values[row], conditions.constants);
            state = allFinite(next) && length(next, Norm::Infinity) < kLargestMagnitude ? next : state;
        }
    }
    return signals;
}

} // namespace

std::optional<ModelTest> testOnTrainingData(const Study& study) {
    if (study.plant->fit && !study.plant->advanceHidden) {
        return ModelTest{study.data, *study.plant->fit};
    }
    return study.identification ? std::optional(ModelTest{study.data->whole ? study.data->whole : study.data,
                                                          study.identification->fit})
                                : std::nullopt;
}

std::optional<ModelTest> testOnValidationData(const Study& study) {
    const Identification* found = study.identification.get();
    if (!study.validation || (found == nullptr && !study.seesPlantState())) {
        return std::nullopt;
    }
    const TrainingData& data = *study.validation;
    FitReport fit{0, study.seesPlantState() ? freeRunOfPlant(study, data)
                                            : signalsOf(found->model, *found, data)};
    for (std::size_t signal = 0; signal < fit.predicted.size(); ++signal) {
        fit.percent.push_back(fitPercent(data.states[signal].values, fit.predicted[signal]));
    }
    return ModelTest{study.validation, std::move(fit)};
}

} // namespace dl
