#include "core/model/linear/state_space.h"

#include <Eigen/Eigenvalues>
#include <unsupported/Eigen/MatrixFunctions>

namespace dl {

StateSpace sampledWithHold(const StateSpace& continuous, double period) {
    const Eigen::Index n = continuous.a.rows();
    Matrix rates = Matrix::Zero(n + 1, n + 1);
    rates.topRows(n) << continuous.a, continuous.b;
    rates *= period;
    const Matrix step = rates.allFinite() ? Matrix(rates.exp()) : Matrix::Constant(n + 1, n + 1, NAN);
    return {step.topLeftCorner(n, n), step.topRightCorner(n, 1)};
}

Matrix companionMatrix(std::span<const double> polynomial) {
    const auto n = static_cast<Eigen::Index>(polynomial.size()) - 1;
    Matrix matrix = Matrix::Zero(n, n);
    matrix.topRightCorner(n - 1, n - 1).setIdentity();
    for (Eigen::Index column = 0; column < n; ++column) {
        matrix(n - 1, column) = -polynomial[column] / polynomial.back();
    }
    return matrix;
}

std::vector<std::complex<double>> rootsOf(std::span<const double> polynomial, double scale) {
    while (polynomial.size() > 1 && polynomial.back() == 0) {
        polynomial = polynomial.first(polynomial.size() - 1);
    }
    if (polynomial.size() == 1) {
        return {};
    }
    const Eigen::VectorXcd roots =
        Eigen::EigenSolver<Matrix>(companionMatrix(polynomial) / scale, false).eigenvalues();
    return {roots.begin(), roots.end()};
}

std::complex<double> polynomialAt(std::span<const double> polynomial, std::complex<double> point) {
    std::complex<double> value;
    for (std::size_t degree = polynomial.size(); degree-- > 0;) {
        value = value * point + polynomial[degree];
    }
    return value;
}

} // namespace dl
