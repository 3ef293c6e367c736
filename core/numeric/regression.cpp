#include "core/numeric/regression.h"

#include <Eigen/Cholesky>

namespace dl {

RidgeRegression::RidgeRegression(std::size_t features, std::size_t outputs)
    : features_(features), outputs_(outputs), moments_((features + outputs) * (features + outputs)) {}

void RidgeRegression::add(std::span<const double> features, std::span<const double> outputs) {
    constexpr std::size_t kBatch = 128;
    pending_.insert(pending_.end(), features.begin(), features.begin() + features_);
    pending_.insert(pending_.end(), outputs.begin(), outputs.begin() + outputs_);
    if (pending_.size() >= kBatch * (features_ + outputs_)) {
        absorbPending();
    }
}

void RidgeRegression::absorbPending() {
    if (pending_.empty()) {
        return;
    }
    const auto size = static_cast<Eigen::Index>(features_ + outputs_);
    const Eigen::Map<const Eigen::MatrixXd> batch(pending_.data(), size, pending_.size() / size);
    Eigen::Map<Eigen::MatrixXd>(moments_.data(), size, size)
        .selfadjointView<Eigen::Lower>()
        .rankUpdate(batch);
    pending_.clear();
}

std::vector<std::vector<double>> RidgeRegression::solve(double ridge) {
    absorbPending();
    const auto size = static_cast<Eigen::Index>(features_ + outputs_);
    const Eigen::Map<const Eigen::MatrixXd> moments(moments_.data(), size, size);
    Eigen::MatrixXd normal = moments.topLeftCorner(features_, features_);
    // The relative part keeps the factorisation alive on unscaled data with dependent features.
    normal.diagonal() = normal.diagonal().array() * (1 + 1e-12) + ridge;
    const Eigen::LLT<Eigen::MatrixXd, Eigen::Lower> factors(normal);
    std::vector<std::vector<double>> weights;
    for (std::size_t output = 0; output < outputs_; ++output) {
        const Eigen::VectorXd right = moments.row(features_ + output).head(features_);
        const Eigen::VectorXd solution = factors.solve(right);
        weights.emplace_back(solution.begin(), solution.end());
    }
    return weights;
}

} // namespace dl
