// A function with several outputs, made of a linear part and Gaussian kernels that have their own width along
// each axis:
//
//   f(p) = L·(p, 1) + Σ wᵢ exp(−½ ‖s ∘ (p − cᵢ)‖²),   s = 1 / width
//
// It is fitted by ridge regression. Cross-validation chooses the widths and the ridge weights. Points and
// outputs should be of about the size 1.
#pragma once

#include "core/base/state.h"

#include <vector>

namespace dl {

class Progress;

struct KernelNetwork {
    Row sharpness; ///< s; 0 along an axis that enters only the linear part
    std::vector<Row> centres;
    std::vector<State> weights; ///< for each centre
    std::vector<Row> linear;    ///< for each output

    State operator()(std::span<const double> point) const;
    bool operator==(const KernelNetwork&) const = default;
};

/// In the order of time, since whole stretches are held out.
struct RegressionSamples {
    std::vector<Row> points;
    std::vector<State> outputs;
};

/// With a grid, the centres take only a few values along the last axis.
enum class LastAxis { Free, OnGrid };
inline constexpr std::size_t kMostGridValues = 13;

/// The values of that grid for kernels of this sharpness.
std::size_t gridValuesFor(double sharpness);

struct NetworkOptions {
    std::size_t mostCentres = 150;
    LastAxis lastAxis = LastAxis::Free;
    /// In the choice of the widths, this output counts as much as all the others together.
    std::size_t mainOutput = 0;
    double coherence = 0.94; ///< the most that a kernel may be at another centre
};

struct FittedNetwork {
    KernelNetwork network;
    State ridge; ///< for each output
    State error; ///< the same: the typical size of a held-out error
};

/// With these widths. Samples that it misses widely count for less.
FittedNetwork fitNetwork(const RegressionSamples& samples, const Row& sharpness,
                         const NetworkOptions& options);

/// Searches for the widths, from those of `start`. Throws Cancelled.
Row chooseSharpness(const RegressionSamples& samples, const Row& start, const NetworkOptions& options,
                    const Progress& progress);

} // namespace dl
