// The observer and its predictor for small signals. With D the dead time, the prediction is
//
//   x̂ = Φᴰ z + Σ Φⁱ Γ (load + w(t − 1 − i)),  i < D,
//
// and its sum over the inputs is the difference of two responses of (Φ, Γ), one of them D steps late.
#include "core/control/estimators/observer_estimator.h"
#include "core/model/linear/state_space.h"

namespace dl {
namespace {

Matrix rowOf(const ModelState& values, Eigen::Index size) {
    return Eigen::Map<const Matrix>(values.data(), 1, size);
}

/// On (z, load), which the load being constant extends it to.
Matrix transitionAt(const SampledModel& model, const ModelState& steady) {
    constexpr double kStep = 1e-6;
    const auto n = static_cast<Eigen::Index>(model.linear().order);
    const double input = model.steadyInput(steady);
    Matrix transition = Matrix::Identity(n + 1, n + 1);
    for (Eigen::Index axis = 0; axis < n; ++axis) {
        const auto forceAt = [&](double offset) {
            ModelState moved = steady;
            moved[axis] += offset;
            return model.drive(moved).force(input);
        };
        ModelState column = model.linear().columns[axis];
        addScaled(column, (forceAt(kStep) - forceAt(-kStep)) / (2 * kStep), model.linear().input);
        transition.col(axis).head(n) = rowOf(column, n).transpose();
    }
    transition.col(n).head(n) = rowOf(model.linear().input, n).transpose();
    return transition;
}

Matrix powerOf(Matrix base, std::size_t exponent) {
    Matrix power = Matrix::Identity(base.rows(), base.rows());
    for (; exponent > 0; exponent /= 2, base *= base) {
        power *= exponent % 2 == 1 ? base : Matrix::Identity(base.rows(), base.rows());
    }
    return power;
}

/// The correction of (z, load, the side sensors' biases) by the readings: after = A before + B readings. The
/// tracked sensor comes first.
StateSpace correctionAt(const ObserverDesign& design, const ModelState& steady) {
    const SampledModel& model = design.model;
    const auto n = static_cast<Eigen::Index>(model.linear().order);
    const auto sensors = std::ssize(design.gains);
    const double linear = model.linearOutput(steady);
    Matrix gains = Matrix::Zero(n + sensors, sensors);
    Matrix expected = Matrix::Zero(sensors, n + sensors);
    for (Eigen::Index sensor = 0; sensor < sensors; ++sensor) {
        gains.col(sensor).head(n) = rowOf(design.gains[sensor].state, n).transpose();
        gains(n, sensor) = design.gains[sensor].load;
        if (sensor > 0) {
            const SideSensor& side = model.model().sides[sensor - 1];
            gains(n + sensor, sensor) = design.biasRate;
            expected.row(sensor).head(n) =
                rowOf(side.readout, n) + 2 * side.square * linear * rowOf(model.linear().output, n);
            expected(sensor, n + sensor) = 1;
        }
    }
    gains.col(0) *= model.innovation(steady, model.output(steady) + 1);
    expected.row(0).head(n) = model.outputCurve().slope(linear) * rowOf(model.linear().output, n);
    return {Matrix::Identity(n + sensors, n + sensors) - gains * expected, gains};
}

} // namespace

LinearEstimator ObserverEstimator::linearise(double level) const {
    const SampledModel& model = model_->model();
    const Scaling& units = model_->scaling();
    const std::size_t tracked = model_->tracked();
    const ModelState steady = model.steadyStateAt(units.states[tracked].scaled(level));
    const auto n = static_cast<Eigen::Index>(model.linear().order);
    const Matrix transition = transitionAt(model, steady);
    const Matrix ahead = powerOf(transition, model.delay());
    const StateSpace correction = correctionAt(*model_->observer(), steady);
    const Eigen::Index size = correction.a.rows();
    const Eigen::Index sensors = correction.b.cols();
    const Matrix input = transition.topRightCorner(n, 1) * model.drive(steady).gain *
                         model.inputCurve().slope(model.inputCurve().inverse(model.steadyInput(steady))) /
                         units.input.halfRange;

    // From (z, load) to the controller's state and the load.
    Matrix written = Matrix::Identity(n + 1, n + 1);
    written.row(0).head(n) = rowOf(model.linear().output, n) * units.states[tracked].halfRange *
                             model.outputCurve().slope(model.linearOutput(steady));
    for (Eigen::Index axis = 0; axis < n; ++axis) {
        written.row(axis) /= scaling_.states[axis].halfRange;
    }
    Matrix step = Matrix::Identity(size, size);
    step.topLeftCorner(n + 1, n + 1) = transition;
    const Matrix readout = written * ahead * Matrix::Identity(n + 1, size);
    // Its inputs are the readings, and then the input that acts now.
    LinearSystem filter{step * correction.a, Matrix::Zero(size, sensors + 1), readout * correction.a,
                        Matrix::Zero(n + 1, sensors + 1)};
    filter.b.leftCols(sensors) = step * correction.b;
    filter.b.col(sensors).head(n) = input;
    filter.d.leftCols(sensors) = readout * correction.b;
    LinearSystem buffer{transition.topLeftCorner(n, n), Matrix(n, 2), written.topLeftCorner(n, n),
                        Matrix::Zero(n, 2)};
    buffer.b << input, -ahead.topLeftCorner(n, n) * input;

    return [filter = TransferMatrix(filter), buffer = TransferMatrix(buffer), owner = model_,
            trackedRange = scaling_.states[0].halfRange](const Frequency& frequency, Complex applied,
                                                         const Phasors& readings) {
        const SampledModel& sampled = owner->model();
        const std::vector<AxisScale>& scales = owner->scaling().states;
        const Complex acting =
            applied == 0.0 ? 0 : applied * frequency.delay(static_cast<double>(sampled.delay()));
        Phasors inputs{readings[owner->tracked()] / scales[owner->tracked()].halfRange};
        std::size_t count = 1;
        for (const SideSensor& side : sampled.model().sides) {
            inputs[count++] = (1.0 - side.keep * std::conj(frequency.z)) * readings[side.signal] /
                              scales[side.signal].halfRange;
        }
        inputs[count] = acting;
        EstimatePhasors estimate{filter.response(frequency, inputs), 0,
                                 readings[owner->tracked()] / trackedRange};
        estimate.load = std::exchange(estimate.state[sampled.linear().order], 0);
        if (applied != acting) {
            std::ranges::transform(estimate.state, buffer.response(frequency, {applied, acting}),
                                   estimate.state.begin(), std::plus());
        }
        return estimate;
    };
}

} // namespace dl
