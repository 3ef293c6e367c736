// Section 4.1. Algorithms 2 and 3 give δ̂_t and γ̂*_t on the inverse (10), and γ̂_g,t on the plant in the form
// (33). Every recorded sample refines them.
#pragma once

#include "core/method/3_2_envelope.h"
#include "core/method/4_1_algorithms_2_and_3.h"
#include "core/method/additions/local_gain_estimator.h"

#include <variant>

namespace dl {

/// The sample as the paper's γ_g estimator takes it: ξ = u_t, z = x_{t+1}.
Row inputResponse(const Sample& sample);

class OnlineEstimates {
public:
    explicit OnlineEstimates(const Calibration& calibration);

    void train(std::span<const Sample> samples, const Coordinates& coordinates, const Progress& progress);
    /// `inverseRow` is the sample as (ω, u).
    void add(const Sample& sample, const Row& inverseRow);

    double delta() const { return inverse_.noise(); }
    double gammaStar() const { return inverse_.slope(); }
    double gammaG() const;

    void serialize(Archive& archive);

private:
    LipschitzEstimator inverse_;
    std::variant<LocalGainEstimator, LipschitzEstimator> gain_;
};

} // namespace dl
