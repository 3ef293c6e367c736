// The linear part of a model from step to step, z⁺ = Φ z + Γ w and v = c·z, and the gains that follow from
// it.
#pragma once

#include "core/model/model.h"

#include <complex>
#include <optional>

namespace dl {

struct LinearPart {
    /// Exact while w is held over a step.
    LinearPart(const Model& model, double rowsPerStep);

    ModelState next(const ModelState& state, double force) const {
        ModelState result{};
        for (std::size_t row = 0; row < kMaxOrder; ++row) {
            result[row] = (columns[0][row] * state[0] + columns[1][row] * state[1]) +
                          (columns[2][row] * state[2] + columns[3][row] * state[3]) + input[row] * force;
        }
        return result;
    }

    std::size_t order;
    std::array<ModelState, kMaxOrder> columns{}; ///< of Φ
    ModelState input{};                          ///< Γ
    ModelState output;                           ///< c
};

/// Both in 1/row.
std::vector<std::complex<double>> polesOf(const Model& model);
std::vector<std::complex<double>> zerosOf(const Model& model);

/// |v/w| at a frequency in radians a row.
double gainAt(const Model& model, double frequency);

/// The least correction z += L·(v measured − v) with which the `lasting` poles, which are slower than the
/// memory or unstable, fade within it.
ModelState forgettingGain(const Model& model, std::span<const std::complex<double>> lasting,
                          double rowsPerStep, double memoryRows);

/// K in w = −K z, for the cost Σ v² + rateCost·z₂² + inputCost·w². Nothing where none stabilises.
std::optional<ModelState> regulatorGain(const LinearPart& linear, double inputCost, double rateCost);

/// Variances for each step, as multiples of the tracked sensor's.
struct FilterNoise {
    double load;  ///< of the load's random walk
    double force; ///< of white noise on w

    bool operator==(const FilterNoise&) const = default;
};

struct FilterSensor {
    ModelState readout;
    double variance;
};

/// What one sensor's innovation adds to the estimates.
struct FilterGain {
    ModelState state{};
    double load = 0;
};

/// The steady-state Kalman filter on (z, load), with one gain for each sensor. Nothing where the sensors
/// cannot tell a load or an unstable mode. `loadKept` is the share of the load that outlasts a step.
std::optional<std::vector<FilterGain>> filterGains(const LinearPart& linear, FilterNoise noise,
                                                   std::span<const FilterSensor> sensors,
                                                   double loadKept = 1);

} // namespace dl
