// A sum of kernels over fewer centres.
#pragma once

#include "core/base/progress.h"
#include "core/method/3_1_kernel_sum.h"

namespace dl {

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
