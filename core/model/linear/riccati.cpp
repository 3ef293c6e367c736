#include "core/model/linear/riccati.h"

#include <Eigen/LU>

namespace dl {

std::optional<Matrix> solveRiccati(Matrix a, Matrix g, Matrix q) {
    // By doubling: each round covers twice as many steps of the recursion, and A becomes the closed loop's
    // transition over all of them.
    constexpr int kMostRounds = 48;
    constexpr double kDecayed = 1e-9;
    for (int round = 0; round < kMostRounds && a.norm() > kDecayed; ++round) {
        const Eigen::PartialPivLU<Matrix> lu(Matrix::Identity(a.rows(), a.rows()) + g * q);
        const Matrix solved = lu.solve(a);
        const Matrix spread = lu.solve(g);
        g += a * spread * a.transpose();
        q += a.transpose() * q * solved;
        a *= solved;
    }
    return a.norm() <= kDecayed && q.allFinite() ? std::optional(q) : std::nullopt;
}

std::optional<Matrix> lqrGain(const StateSpace& system, const Matrix& stateWeight, double inputWeight) {
    const auto& [a, b] = system;
    const std::optional<Matrix> cost = solveRiccati(a, b * b.transpose() / inputWeight, stateWeight);
    if (!cost) {
        return std::nullopt;
    }
    const Matrix column = a.transpose() * *cost * b / (inputWeight + (b.transpose() * *cost * b)(0, 0));
    return column.transpose();
}

std::optional<Matrix> correctedCovariance(const Matrix& transition, const Matrix& processNoise,
                                          const Matrix& information) {
    const std::optional<Matrix> before = solveRiccati(transition.transpose(), information, processNoise);
    if (!before) {
        return std::nullopt;
    }
    const Matrix identity = Matrix::Identity(transition.rows(), transition.rows());
    return Matrix(identity + *before * information).partialPivLu().solve(*before);
}

} // namespace dl
