// Linear systems as Eigen matrices. Only source files include this, since Eigen is slow to
// compile.
#pragma once

#include <Eigen/Core>

#include <complex>
#include <span>
#include <vector>

namespace dl {

using Matrix = Eigen::MatrixXd;

/// x⁺ = A x + B u, or dx/dt = A x + B u, with one input.
struct StateSpace {
    Matrix a;
    Matrix b;
};

/// x⁺ = A x + B u and y = C x + D u, with any number of inputs.
struct LinearSystem {
    Matrix a;
    Matrix b;
    Matrix c;
    Matrix d;
};

/// Exact while the input is held over each period. Not finite if the system is not.
StateSpace sampledWithHold(const StateSpace& continuous, double period);

/// The matrix whose eigenvalues are the roots. Coefficients rise in degree, and the last is not 0.
Matrix companionMatrix(std::span<const double> polynomial);

/// The roots over `scale`. Leading coefficients may be 0.
std::vector<std::complex<double>> rootsOf(std::span<const double> polynomial, double scale);

std::complex<double> polynomialAt(std::span<const double> polynomial, std::complex<double> point);

} // namespace dl
