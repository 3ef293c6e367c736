#include "core/model/linear_part.h"

#include "core/model/linear/riccati.h"

namespace dl {
namespace {

Matrix columnOf(const ModelState& values, Eigen::Index rows) {
    Matrix column = Matrix::Zero(rows, 1);
    std::copy_n(values.begin(), std::min<Eigen::Index>(rows, kMaxOrder), column.data());
    return column;
}

ModelState modelStateOf(const Matrix& column) {
    ModelState values{};
    std::copy_n(column.data(), column.size(), values.begin());
    return values;
}

Matrix transitionOf(const LinearPart& linear) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    Matrix transition(n, n);
    for (Eigen::Index column = 0; column < n; ++column) {
        transition.col(column) = columnOf(linear.columns[column], n);
    }
    return transition;
}

} // namespace

LinearPart::LinearPart(const Model& model, double rowsPerStep)
    : order(model.structure.order), output(model.numerator) {
    const auto n = static_cast<Eigen::Index>(order);
    StateSpace continuous{companionMatrix(std::span(model.denominator).first(order + 1)), Matrix::Zero(n, 1)};
    continuous.b(n - 1, 0) = 1 / model.denominator[order];
    const StateSpace sampled = sampledWithHold(continuous, rowsPerStep / model.timeScale);
    for (Eigen::Index column = 0; column < n; ++column) {
        columns[column] = modelStateOf(sampled.a.col(column));
    }
    input = modelStateOf(sampled.b);
}

std::vector<std::complex<double>> polesOf(const Model& model) {
    return rootsOf(std::span(model.denominator).first(model.structure.order + 1), model.timeScale);
}

std::vector<std::complex<double>> zerosOf(const Model& model) {
    return rootsOf(std::span(model.numerator).first(model.structure.zeros + 1), model.timeScale);
}

double gainAt(const Model& model, double frequency) {
    const std::complex s(0.0, frequency * model.timeScale);
    return std::abs(polynomialAt(model.numerator, s) / polynomialAt(model.denominator, s));
}

ModelState forgettingGain(const Model& model, std::span<const std::complex<double>> lasting,
                          double rowsPerStep, double memoryRows) {
    // Pole placement within those modes alone. A mirrored pole leaves the size of the errors as it is at
    // every frequency, so leaning on the sensor hides nothing.
    const auto sampled = [&](std::complex<double> pole) { return std::exp(pole * rowsPerStep); };
    ModelState gain{};
    for (const std::complex<double>& pole : lasting) {
        std::complex<double> weight = 1.0 / sampled(pole);
        for (const std::complex<double>& other : lasting) {
            weight *= sampled(pole) - sampled(-std::conj(other) - 2 / memoryRows);
            weight /= &other == &pole ? 1 : sampled(pole) - sampled(other);
        }
        weight /= polynomialAt(model.numerator, pole * model.timeScale);
        for (std::size_t axis = 0; axis < model.structure.order; ++axis, weight *= pole * model.timeScale) {
            gain[axis] += weight.real();
        }
    }
    return gain;
}

std::optional<ModelState> regulatorGain(const LinearPart& linear, double inputCost, double rateCost) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    const Matrix c = columnOf(linear.output, n);
    const Matrix rate = columnOf({0, 1}, n);
    const std::optional<Matrix> gain =
        lqrGain({transitionOf(linear), columnOf(linear.input, n)},
                c * c.transpose() + rateCost * rate * rate.transpose(), inputCost);
    return gain ? std::optional(modelStateOf(*gain)) : std::nullopt;
}

std::optional<std::vector<FilterGain>> filterGains(const LinearPart& linear, FilterNoise noise,
                                                   std::span<const FilterSensor> sensors, double loadKept) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    Matrix a = Matrix::Identity(n + 1, n + 1);
    a(n, n) = loadKept;
    a.topLeftCorner(n, n) = transitionOf(linear);
    a.topRightCorner(n, 1) = columnOf(linear.input, n);
    const Matrix b = columnOf(linear.input, n + 1);
    Matrix disturbance = noise.force * b * b.transpose();
    disturbance(n, n) = noise.load;
    Matrix information = Matrix::Zero(n + 1, n + 1);
    for (const FilterSensor& sensor : sensors) {
        const Matrix c = columnOf(sensor.readout, n + 1);
        information += c * c.transpose() / sensor.variance;
    }
    const std::optional<Matrix> covariance = correctedCovariance(a, disturbance, information);
    if (!covariance) {
        return std::nullopt;
    }
    std::vector<FilterGain> gains;
    for (const FilterSensor& sensor : sensors) {
        const Matrix gain = *covariance * columnOf(sensor.readout, n + 1) / sensor.variance;
        gains.push_back({modelStateOf(gain.topRows(n)), gain(n, 0)});
    }
    return gains;
}

} // namespace dl
