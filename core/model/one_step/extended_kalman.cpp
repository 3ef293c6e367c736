#include "core/model/one_step/extended_kalman.h"

#include "core/base/archive.h"

namespace dl {

void NoiseModel::serialize(Archive& archive, const OneStepModel& model) {
    sensors.resize(model.sensors());
    states.resize(model.states());
    for (State* variances : {&sensors, &states}) {
        std::ranges::for_each(*variances, [&](double& variance) { archive.positive(variance); });
    }
    for (double* variance : {&input, &load, &relative}) {
        archive.positive(*variance);
    }
}

ExtendedKalman::ExtendedKalman(const State& state, const NoiseModel& noise)
    : states_(state.size()), values_(joined(state, State{0.0}, State(noise.offsets.size(), 0.0))) {
    const Values variances = firstVariances(noise);
    for (std::size_t index = 0; index < variances.size(); ++index) {
        covariance(index, index) = variances[index];
    }
}

ExtendedKalman::Values ExtendedKalman::firstVariances(const NoiseModel& noise) {
    constexpr double kOfGuess = 0.01;
    constexpr double kStepsOfLoad = 30;
    return joined(noise.sensors, State(noise.states.size() - noise.sensors.size(), kOfGuess),
                  State{kStepsOfLoad * noise.load}, State(noise.offsets.size(), 0.0));
}

ExtendedKalman::Innovation ExtendedKalman::innovationOf(std::size_t sensor, double reading,
                                                        const NoiseModel& noise) const {
    const std::size_t offset = states_ + 1 + sensor;
    Innovation innovation{reading - expected(sensor), noise.sensors[sensor], values_};
    for (std::size_t row = 0; row < values_.size(); ++row) {
        innovation.gain[row] = covariance(row, sensor) + (hasOffsets() ? covariance(row, offset) : 0);
    }
    innovation.variance +=
        std::max(0.0, innovation.gain[sensor] + (hasOffsets() ? innovation.gain[offset] : 0));
    for (double& gain : innovation.gain) {
        gain /= innovation.variance;
    }
    return innovation;
}

void ExtendedKalman::correct(const Innovation& innovation) {
    for (std::size_t row = 0; row < values_.size(); ++row) {
        values_[row] += innovation.gain[row] * innovation.value;
        for (std::size_t column = 0; column <= row; ++column) {
            covariance(column, row) = covariance(row, column) -=
                innovation.gain[row] * innovation.gain[column] * innovation.variance;
        }
    }
}

void ExtendedKalman::predict(const LinearisedStep& step, const NoiseModel& noise) {
    const std::size_t size = values_.size();
    // Only the rows and columns of the state change: the load and the offsets stay as they are.
    const auto movedRow = [&](std::size_t row, const auto& entry) {
        double sum = step.perInput[row] * entry(states_);
        for (std::size_t axis = 0; axis < states_; ++axis) {
            sum += step.perState[row][axis] * entry(axis);
        }
        return sum;
    };
    std::array<std::array<double, kMostValues>, kMaxStates> moved;
    for (std::size_t row = 0; row < states_; ++row) {
        for (std::size_t column = 0; column < size; ++column) {
            moved[row][column] = movedRow(row, [&](std::size_t axis) { return covariance(axis, column); });
        }
    }
    for (std::size_t row = 0; row < states_; ++row) {
        for (std::size_t column = row; column < size; ++column) {
            covariance(row, column) = covariance(column, row) =
                column < states_ ? movedRow(column, [&](std::size_t axis) { return moved[row][axis]; }) +
                                       noise.input * step.perInput[row] * step.perInput[column]
                                 : moved[row][column];
        }
        covariance(row, row) +=
            noise.states[row] + noise.relative * std::pow(step.next[row] - values_[row], 2);
        values_[row] = step.next[row];
    }
    covariance(states_, states_) += noise.load;
    for (std::size_t sensor = 0; sensor < noise.offsets.size(); ++sensor) {
        covariance(states_ + 1 + sensor, states_ + 1 + sensor) += noise.offsets[sensor];
    }
}

void ExtendedKalman::serialize(Archive& archive) {
    archive.rawNumbers(values_);
    archive.rawNumbers(std::span(covariance_).first(values_.size() * values_.size()));
}

} // namespace dl
