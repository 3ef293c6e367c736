#include "core/control/estimators/observer_model.h"
#include <numeric>

namespace dl {

ObserverModel::ObserverModel(const Identification& identification, FilterNoise noise, double rowsPerStep)
    : scaling_(identification.scaling), judging_(identification.judging),
      observer_(std::make_shared<const ObserverDesign>(SampledModel(identification.model, rowsPerStep),
                                                       identification.tracked, noise,
                                                       identification.sensorError())) {}

State ObserverModel::controllerState(const ModelState& hidden) const {
    State state(hidden.begin(), hidden.begin() + model().linear().order);
    state[0] = scaling_.states[tracked()].physical(model().output(hidden));
    return state;
}

ModelState ObserverModel::modelState(const State& controllerState) const {
    ModelState hidden{};
    std::copy(controllerState.begin() + 1, controllerState.end(), hidden.begin() + 1);
    hidden[0] = model().outputCurve().inverse(scaling_.states[tracked()].scaled(controllerState[0])) -
                model().linearOutput(hidden);
    return hidden;
}

std::vector<std::size_t> ObserverModel::keptRows(const TrainingData& measured,
                                                 std::size_t mostSamples) const {
    const TrainingData& whole = measured.wholeRecord();
    const std::size_t stride = 1 + (whole.rows() - 1) / (mostSamples + 1);
    std::vector<std::size_t> rows;
    for (const RowRange segment : segmentsOf(whole, whole.rows())) {
        // The observer starts as if the plant were at rest, and takes a while to find out otherwise.
        std::size_t settled =
            segment.first +
            std::min(segment.size() / 5,
                     model().delay() + static_cast<std::size_t>(3 * model().model().timeScale));
        if (judging_ == Judging::WholeRecord) {
            // The first move may be the only one.
            settled = std::min(settled, std::midpoint(segment.first, excitationOf(whole, segment).firstMove));
        }
        for (std::size_t row = settled; row < segment.end; ++row) {
            // A sample takes two rows, so a stride of 2 would keep them all.
            if (stride == 1 || (row - settled) % std::max<std::size_t>(stride, 3) <= 1) {
                rows.push_back(row);
            }
        }
    }
    return rows;
}

TrainingData ObserverModel::estimatedRecord(const TrainingData& measured, std::size_t mostSamples,
                                            const Progress& progress) const {
    const TrainingData& whole = measured.wholeRecord();
    const Signal& signal = whole.states[tracked()];
    TrainingData estimated{.input = {whole.input.name, whole.input.unit},
                           .states = {{signal.name, signal.unit}},
                           .sampleTime = whole.sampleTime};
    while (estimated.states.size() < model().linear().order) {
        estimated.states.push_back({"hidden state " + std::to_string(estimated.states.size() + 1)});
    }
    estimated.measuredStates = estimated.states.size();

    const std::vector<std::size_t> kept = keptRows(measured, mostSamples);
    for (const RowRange segment : segmentsOf(whole, whole.rows())) {
        Observer observer(observer_);
        Valve valve;
        for (std::size_t row = segment.first; row < segment.end; ++row) {
            progress.throwIfCancelled();
            const double input = valve.move(hysteresis(), whole.input.values[row]);
            State readings = whole.stateAt(row);
            readings.resize(whole.measuredStates);
            observer.correct(scaling_.scaled(readings),
                             scaling_.scaledDisturbances(whole.disturbancesAt(row)));
            if (const std::size_t index = estimated.rows(); index < kept.size() && kept[index] == row) {
                if (index > 0 && (row == segment.first || kept[index - 1] + 1 != row)) {
                    estimated.breaks.push_back(index);
                }
                const State state = controllerState(observer.prediction());
                for (std::size_t axis = 0; axis < state.size(); ++axis) {
                    estimated.states[axis].values.push_back(state[axis]);
                }
                estimated.input.values.push_back(input);
            }
            observer.advance(scaling_.input.scaled(input));
        }
    }
    return estimated;
}

} // namespace dl
