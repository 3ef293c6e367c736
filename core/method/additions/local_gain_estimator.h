// Estimates γ_g, the plant's gain from input to next state, as
//
//   max ‖Δ(x⁺ − x)‖ / |Δu|  over the pairs of samples with close states and distant inputs.
//
// The paper's estimator treats all variation of the state as noise, which swamps the input on a slow plant.
#pragma once

#include "core/base/progress.h"
#include "core/numeric/point_columns.h"

namespace dl {

struct LocalGainOptions {
    std::size_t states;
    Norm norm;
    double stateRadius;
    double inputGap;
    std::size_t horizon;
};

/// The sample as (x, u, x⁺ − x).
Row gainSample(const State& state, double input, const State& next);

class LocalGainEstimator {
public:
    explicit LocalGainEstimator(const LocalGainOptions& options);

    void add(const Row& sample);
    double gain() const { return gain_; }

    void serialize(Archive& archive);

private:
    LocalGainOptions options_;
    PointRing window_;
    double gain_ = 0;
};

/// The given state radius, doubled until enough samples find a partner.
double widenedStateRadius(std::span<const Row> samples, LocalGainOptions options, const Progress& progress);

} // namespace dl
