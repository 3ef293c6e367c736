// A model run over a record on the recorded input alone, and its error there. Unlike the error over one step,
// this one is not biased by sensor noise.
#pragma once

#include "core/model/fitting/record.h"
#include "core/model/sampled_model.h"

namespace dl {

/// A model that runs away should score badly, not overflow.
inline constexpr double kLostError = 1e3;

struct FreeRunOptions {
    /// The steps at the start of each piece that only fill the dead time.
    std::size_t skipped = 0;
    /// A model that would not forget its start within so many steps leans on the sensor, just enough to do
    /// so.
    double memory = 1000;
    /// Errors that last longer than so many steps count for less, since drift causes them too. 0: all count
    /// alike.
    double driftTime = 0;
    double driftDiscount = 0.8; ///< the share of them that is forgiven
    /// How often they are taken off. Twice suits a load that drifts and then passes through the plant.
    int driftOrder = 1;
    /// A model that grows faster, in 1/row, counts as lost. Else one could turn unstable in its linear part,
    /// undo that in its nonlinear terms, and so follow the sensor for free.
    double mostGrowth = INFINITY;
    /// Where the first move of the input must not be lost, no more steps than these are skipped, and the
    /// input before the record is taken to be its first.
    std::size_t mostSkipped = SIZE_MAX;

    std::size_t firstJudged() const { return std::min(skipped, mostSkipped); }
};

/// The steps that a run over the record has an error for.
std::size_t judgedSteps(const Record& record, const FreeRunOptions& options);

/// The poles that are too slow, or unstable, for a free run. A model with any leans on the sensor.
std::vector<std::complex<double>> lastingPoles(const Model& model, double memoryRows);

/// The sum of the growth rates of the unstable poles, in 1/row.
double growthOf(std::span<const std::complex<double>> poles);

/// Writes the error of each judged step, model after model, and for a single model the hidden states if there
/// is room for them. Each piece starts from the state that suits it best.
void runFreely(std::span<const Model> models, const Record& record, const FreeRunOptions& options,
               std::span<double> errors, std::span<ModelState> states = {});

inline void runFreely(const Model& model, const Record& record, const FreeRunOptions& options,
                      std::span<double> errors) {
    runFreely({&model, 1}, record, options, errors);
}

} // namespace dl
