// Ridge regression: the weights a that minimise Σ (aᵀφ − y)² + ridge·‖a‖², for several outputs y at once.
#pragma once

#include <span>
#include <vector>

namespace dl {

/// Takes samples one at a time and keeps only the normal equations, so memory does not grow with them.
class RidgeRegression {
public:
    RidgeRegression(std::size_t features, std::size_t outputs);

    void add(std::span<const double> features, std::span<const double> outputs);

    /// One list of weights for each output. More samples may be added afterwards.
    std::vector<std::vector<double>> solve(double ridge);

private:
    void absorbPending();

    std::size_t features_;
    std::size_t outputs_;
    std::vector<double> pending_; ///< samples side by side, so that they enter as one matrix product
    std::vector<double> moments_; ///< lower triangle of Σ (φ, y)(φ, y)ᵀ
};

} // namespace dl
