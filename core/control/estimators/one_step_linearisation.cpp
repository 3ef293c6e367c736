// The observer of a one-step model for small signals. At rest its extended Kalman filter is a steady one.
#include "core/control/estimators/one_step_observer.h"
#include "core/model/linear/riccati.h"

namespace dl {
namespace {

/// On the state, the load, and the offset of each sensor but the tracked one.
struct SteadyFilter {
    Matrix transition;
    Matrix input;
    Matrix gains;      ///< 0 where no filter exists
    Matrix correction; ///< what a correction leaves of the values before it

    SteadyFilter(const OneStepFit& fit, const NoiseModel& noise, double level) {
        const SteadyState rest = fit.fitted.steady.at(fit.scaling.states[fit.tracked].scaled(level));
        const LinearisedStep step = fit.fitted.model.linearisedAt(rest.state, rest.input);
        const auto states = std::ssize(rest.state);
        const auto sensors = std::ssize(noise.sensors);
        const Eigen::Index size = states + (noise.offsets.empty() ? 1 : sensors);
        transition = Matrix::Identity(size, size);
        input = Matrix::Zero(size, 1);
        Matrix process = Matrix::Zero(size, size);
        for (Eigen::Index row = 0; row < states; ++row) {
            std::ranges::copy(step.perState[row], transition.row(row).begin());
            transition(row, states) = input(row, 0) = step.perInput[row];
            process(row, row) = noise.states[row];
        }
        process += noise.input * input * input.transpose();
        process(states, states) = noise.load;
        Matrix readout = Matrix::Identity(sensors, size);
        Matrix precision = Matrix::Zero(sensors, sensors);
        for (Eigen::Index sensor = 0, offset = states + 1; sensor < sensors; ++sensor) {
            precision(sensor, sensor) = 1 / noise.sensors[sensor];
            if (offset < size && sensor != static_cast<Eigen::Index>(fit.tracked)) {
                readout(sensor, offset) = 1;
                process(offset, offset) = noise.offsets[sensor];
                ++offset;
            }
        }
        const Matrix weighted = readout.transpose() * precision;
        gains =
            correctedCovariance(transition, process, weighted * readout).value_or(Matrix::Zero(size, size)) *
            weighted;
        correction = Matrix::Identity(size, size) - gains * readout;
    }
};

} // namespace

LinearEstimator OneStepObserver::linearise(double level) const {
    const SteadyFilter steady(*fit_, design_->noise, level);
    const auto states = static_cast<Eigen::Index>(model().states());
    const Eigen::Index size = steady.transition.rows();
    const Eigen::Index sensors = steady.gains.cols();
    // From the filter's values to the controller's state and the load, and then across the dead time.
    Matrix readout = Matrix::Identity(states + 1, size);
    for (Eigen::Index axis = 0; axis < states; ++axis) {
        readout(axis, axis) /= design_->units.states[axis].halfRange;
    }
    std::vector<State> waiting; ///< what the input of each earlier step adds
    for (std::size_t age = 0; age < delay(); ++age) {
        const Matrix effect = readout * steady.input;
        waiting.emplace_back(effect.data(), effect.data() + states);
        readout *= steady.transition;
    }
    // Its inputs are the readings, and then the input that acts now.
    LinearSystem filter{steady.transition * steady.correction, Matrix::Zero(size, sensors + 1),
                        readout * steady.correction, Matrix::Zero(states + 1, sensors + 1)};
    filter.b << steady.transition * steady.gains, steady.input;
    filter.d.leftCols(sensors) = readout * steady.gains;
    return [filter = TransferMatrix(filter), waiting, fit = fit_,
            design = design_](const Frequency& frequency, Complex applied, const Phasors& readings) {
        const std::vector<AxisScale>& scales = fit->scaling.states;
        Phasors inputs{};
        for (std::size_t sensor = 0; sensor < scales.size(); ++sensor) {
            inputs[sensor] = readings[sensor] / scales[sensor].halfRange;
        }
        Phasors onTheirWay{};
        Complex late = applied / fit->scaling.input.halfRange;
        for (const State& effect : waiting) {
            late *= std::conj(frequency.z);
            for (std::size_t axis = 0; axis < effect.size(); ++axis) {
                onTheirWay[axis] += effect[axis] * late;
            }
        }
        inputs[scales.size()] = late;
        EstimatePhasors estimate{filter.response(frequency, inputs), 0,
                                 inputs[fit->tracked] / design->units.states[fit->tracked].halfRange};
        estimate.load = std::exchange(estimate.state[design->units.states.size()], 0);
        std::ranges::transform(estimate.state, onTheirWay, estimate.state.begin(), std::plus());
        return estimate;
    };
}

ErrorDynamics OneStepObserver::errorDynamicsAt(double level) const {
    NoiseModel noise = design_->noise;
    noise.offsets = {};
    const SteadyFilter steady(*fit_, noise, level);
    const Matrix transition = steady.correction * steady.transition;
    const Matrix input = -steady.correction * steady.input;
    ErrorDynamics errors{model().states() + 1, delay()};
    for (Eigen::Index row = 0; row < transition.rows(); ++row) {
        std::ranges::copy(transition.row(row), errors.transition[row].begin());
        errors.input[row] = input(row, 0);
    }
    return errors;
}

} // namespace dl
