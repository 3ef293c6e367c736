// The discrete algebraic Riccati equation, and the regulator and the filter that follow from it.
#pragma once

#include "core/model/linear/state_space.h"

#include <optional>

namespace dl {

/// The stabilising solution of X = Aᵀ X (I + G X)⁻¹ A + Q, for G and Q positive semidefinite. Nothing where
/// none exists: where a mode that does not decay is out of G's reach, or unseen by Q.
std::optional<Matrix> solveRiccati(Matrix a, Matrix g, Matrix q);

/// The row K in u = −K x that minimises Σ xᵀQ x + inputWeight·u². Nothing where none stabilises the system.
std::optional<Matrix> lqrGain(const StateSpace& system, const Matrix& stateWeight, double inputWeight);

/// The steady Kalman filter's covariance after a reading. `information` is Cᵀ R⁻¹ C.
std::optional<Matrix> correctedCovariance(const Matrix& transition, const Matrix& processNoise,
                                          const Matrix& information);

} // namespace dl
