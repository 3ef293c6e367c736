// The tables of an export, cut to size. Of an envelope, each cone that is left out can only widen it, so it
// still holds.
#pragma once

#include "core/base/progress.h"
#include "core/method/3_1_kernel_sum.h"
#include "core/method/4_1_training.h"

namespace dl {

struct SampleCount {
    std::size_t most;
    std::size_t latest = 0; ///< those at the record's end that must be among them
};

/// The same calibration over fewer samples, the outermost of each state among them. The others
/// are chosen one by one, each where the envelope is most in excess of the whole one: at the points of
/// `visited`, and with less weight at the samples.
std::shared_ptr<const TrainingSet> withFewerSamples(const TrainingSet& trainingSet, SampleCount count,
                                                    std::span<const Point> visited, const Progress& progress);

/// All the samples, about a nominal inverse of at most `most` kernels. Its δ and γ* are estimated anew.
std::shared_ptr<const TrainingSet> withSimplerNominal(const TrainingSet& trainingSet, std::size_t most,
                                                      const MarginOptions& margins, const Progress& progress);

// A sum of kernels over fewer centres.

struct SparseKernels {
    KernelSum function;
    /// The least with which any of the points meets those centres. A greater limit would take on more of
    /// them.
    double coherence;
};

/// Up to `most` kernels of that width, spread evenly over the points, and fitted to the function's values at
/// them. Points may have further coordinates, which are ignored.
SparseKernels withFewerKernels(const KernelSum& function, std::span<const Row> points, double width,
                               std::size_t most, const Progress& progress);

/// The centres of a weight other than 0.
std::vector<Row> learnedCentresOf(const KernelSum& function);

} // namespace dl
