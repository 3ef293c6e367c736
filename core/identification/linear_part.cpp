#include "core/identification/linear_part.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <unsupported/Eigen/MatrixFunctions>

namespace dl {
namespace {

using Square = Eigen::MatrixXd;

Square columnOf(const ModelState& values, Eigen::Index rows) {
    Square column = Square::Zero(rows, 1);
    std::copy_n(values.begin(), std::min<Eigen::Index>(rows, kMaxOrder), column.data());
    return column;
}

ModelState modelStateOf(const Square& column) {
    ModelState values{};
    std::copy_n(column.data(), column.size(), values.begin());
    return values;
}

Square transitionOf(const LinearPart& linear) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    Square transition(n, n);
    for (Eigen::Index column = 0; column < n; ++column) {
        transition.col(column) = columnOf(linear.columns[column], n);
    }
    return transition;
}

Square companion(std::span<const double> polynomial) {
    const auto n = static_cast<Eigen::Index>(polynomial.size()) - 1;
    Square matrix = Square::Zero(n, n);
    matrix.topRightCorner(n - 1, n - 1).setIdentity();
    for (Eigen::Index column = 0; column < n; ++column) {
        matrix(n - 1, column) = -polynomial[column] / polynomial.back();
    }
    return matrix;
}

std::vector<std::complex<double>> rootsOf(std::span<const double> polynomial, double timeScale) {
    while (polynomial.size() > 1 && polynomial.back() == 0) {
        polynomial = polynomial.first(polynomial.size() - 1);
    }
    if (polynomial.size() == 1) {
        return {};
    }
    const Eigen::VectorXcd roots =
        Eigen::EigenSolver<Square>(companion(polynomial) / timeScale, false).eigenvalues();
    return {roots.begin(), roots.end()};
}

std::complex<double> valueOf(std::span<const double> polynomial, std::complex<double> at) {
    std::complex<double> value;
    for (std::size_t degree = polynomial.size(); degree-- > 0;) {
        value = value * at + polynomial[degree];
    }
    return value;
}

/// X = Aᵀ X (I + G X)⁻¹ A + Q, by doubling: each round covers twice as many steps of the recursion.
Square solveRiccati(Square a, Square g, Square q) {
    for (int round = 0; round < 48 && a.norm() > 1e-9; ++round) {
        const Eigen::PartialPivLU<Square> lu(Square::Identity(a.rows(), a.rows()) + g * q);
        const Square solved = lu.solve(a);
        const Square spread = lu.solve(g);
        g += a * spread * a.transpose();
        q += a.transpose() * q * solved;
        a *= solved;
    }
    return q;
}

} // namespace

LinearPart::LinearPart(const Model& model, double rowsPerStep)
    : order(model.structure.order), output(model.numerator) {
    const auto n = static_cast<Eigen::Index>(order);
    Square rates = Square::Zero(n + 1, n + 1);
    rates.topLeftCorner(n, n) = companion(std::span(model.denominator).first(order + 1));
    rates(n - 1, n) = 1 / model.denominator[order];
    rates *= rowsPerStep / model.timeScale;
    const Square step = rates.allFinite() ? Square(rates.exp()) : Square::Constant(n + 1, n + 1, NAN);
    for (Eigen::Index column = 0; column < n; ++column) {
        columns[column] = modelStateOf(step.col(column).head(n));
    }
    input = modelStateOf(step.col(n).head(n));
}

std::vector<std::complex<double>> polesOf(const Model& model) {
    return rootsOf(std::span(model.denominator).first(model.structure.order + 1), model.timeScale);
}

std::vector<std::complex<double>> zerosOf(const Model& model) {
    return rootsOf(std::span(model.numerator).first(model.structure.zeros + 1), model.timeScale);
}

double gainAt(const Model& model, double frequency) {
    const std::complex s(0.0, frequency * model.timeScale);
    return std::abs(valueOf(model.numerator, s) / valueOf(model.denominator, s));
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
        weight /= valueOf(model.numerator, pole * model.timeScale);
        for (std::size_t axis = 0; axis < model.structure.order; ++axis, weight *= pole * model.timeScale) {
            gain[axis] += weight.real();
        }
    }
    return gain;
}

ModelState regulatorGain(const LinearPart& linear, double inputCost, double rateCost) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    const Square a = transitionOf(linear);
    const Square b = columnOf(linear.input, n);
    const Square c = columnOf(linear.output, n);
    const Square rate = columnOf({0, 1}, n);
    const Square cost = solveRiccati(a, b * b.transpose() / inputCost,
                                     c * c.transpose() + rateCost * rate * rate.transpose());
    return modelStateOf(a.transpose() * cost * b / (inputCost + (b.transpose() * cost * b)(0, 0)));
}

std::vector<FilterGain> filterGains(const LinearPart& linear, FilterNoise noise,
                                    std::span<const FilterSensor> sensors) {
    const auto n = static_cast<Eigen::Index>(linear.order);
    Square a = Square::Identity(n + 1, n + 1);
    a.topLeftCorner(n, n) = transitionOf(linear);
    a.topRightCorner(n, 1) = columnOf(linear.input, n);
    const Square b = columnOf(linear.input, n + 1);
    Square disturbance = noise.force * b * b.transpose();
    disturbance(n, n) = noise.load;
    Square information = Square::Zero(n + 1, n + 1);
    for (const FilterSensor& sensor : sensors) {
        const Square c = columnOf(sensor.readout, n + 1);
        information += c * c.transpose() / sensor.variance;
    }
    const Square before = solveRiccati(a.transpose(), information, disturbance);
    const Square after =
        Square(Square::Identity(n + 1, n + 1) + before * information).partialPivLu().solve(before);
    std::vector<FilterGain> gains;
    for (const FilterSensor& sensor : sensors) {
        const Square gain = after * columnOf(sensor.readout, n + 1) / sensor.variance;
        gains.push_back({modelStateOf(gain.topRows(n)), gain(n, 0)});
    }
    return gains;
}

} // namespace dl
