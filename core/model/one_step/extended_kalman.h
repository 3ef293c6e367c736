// The extended Kalman filter on a one-step model, in its scaled units. It estimates the state, a load that
// adds to the input, and an offset of each sensor but the tracked one. Without those offsets, the model's
// errors would pull the tracked signal off its target.
#pragma once

#include "core/model/one_step/one_step_model.h"

namespace dl {

/// Variances for each step.
struct NoiseModel {
    State sensors;
    State states;
    double input = 0;    ///< of white noise on the input
    double load = 0;     ///< of the load's random walk
    double relative = 0; ///< of the model's error, as a multiple of the squared step
    State offsets;       ///< of each sensor's random walk; empty for none

    void serialize(Archive& archive, const OneStepModel& model);
};

class ExtendedKalman {
public:
    static constexpr std::size_t kMostValues = 2 * kMaxStates + 1;
    /// The state, the load, and the offsets.
    using Values = Row;

    struct Innovation {
        double value;
        double variance;
        Values gain;
    };

    ExtendedKalman() = default;
    /// The readings in `state` are taken as measured once, and the rest as guesses.
    ExtendedKalman(const State& state, const NoiseModel& noise);

    /// Of each value, at that start.
    static Values firstVariances(const NoiseModel& noise);

    State state() const { return {values_.begin(), values_.begin() + states_}; }
    double load() const { return values_[states_]; }
    double expected(std::size_t sensor) const {
        return values_[sensor] + (hasOffsets() ? values_[states_ + 1 + sensor] : 0);
    }

    Innovation innovationOf(std::size_t sensor, double reading, const NoiseModel& noise) const;
    void correct(const Innovation& innovation);
    /// `step` is the model's, at this state and at the input that acts now plus the load.
    void predict(const LinearisedStep& step, const NoiseModel& noise);

    void serialize(Archive& archive);

private:
    bool hasOffsets() const { return values_.size() > states_ + 1; }
    double& covariance(std::size_t row, std::size_t column) {
        return covariance_[row * values_.size() + column];
    }
    double covariance(std::size_t row, std::size_t column) const {
        return covariance_[row * values_.size() + column];
    }

    std::size_t states_ = 0;
    Values values_;
    std::array<double, kMostValues * kMostValues> covariance_{};
};

} // namespace dl
