// Section 4. The conditions of Theorem 4.1, with γ_g and ε inflated by their margins:
//
//   (22)        0 < γ_Δ < 1 / (γ_g λ₂)
//   (26), (40)  x̄ = (λ₁ r̄ + γ_g λ₂ σ + λ₂ ε + β) / (1 − γ_g λ₂ γ_Δ)
//   (23), (27)  σ > D₀(x̄) / 2
//
// σ raises x̄ and x̄ raises D₀, so the valid σ are bounded on both sides, and often there are none.
#pragma once

#include "core/method/3_2_envelope.h"
#include "core/method/3_2_strip.h"

namespace dl {

/// The constants of the unknown best inverse, which no data reveal: those of Definition 2.1 and (5).
struct Guesses {
    double lambda1 = 1.05;
    double lambda2 = 1.05;
    double beta = 0;

    bool operator==(const Guesses&) const = default;
};

/// (22), where `loopGain` is γ_g λ₂. An estimate of 0 says that the data show no effect of the input, not
/// that any γ_Δ will do.
inline bool isValidGammaDelta(double gammaDelta, double loopGain) {
    return gammaDelta > 0 && loopGain > 0 && loopGain * gammaDelta < 1;
}

/// (41): γ_Δ,t under the on-line estimate. The bound is strict, so this stays just below it.
inline double onlineGammaDelta(double gammaDelta, double loopGain) {
    constexpr double kShareOfLimit = 0.99;
    return std::min(gammaDelta, kShareOfLimit / loopGain);
}

/// (26): x̄, or infinity when γ_Δ is not valid.
inline double stateBound(const Estimates& inflated, const Guesses& guesses, StripTuning strip,
                         double referenceBound) {
    const double loopGain = inflated.gammaG * guesses.lambda2;
    return loopGain * strip.gammaDelta < 1 ? (guesses.lambda1 * referenceBound + loopGain * strip.sigma +
                                              guesses.lambda2 * inflated.epsilon + guesses.beta) /
                                                 (1 - loopGain * strip.gammaDelta)
                                           : INFINITY;
}

/// (23)
inline bool isValidSigma(double sigma, double d0) {
    return 2 * sigma > d0;
}

} // namespace dl
