// The first inverse by ridge regression, and the kernel width by its error on held-out samples.
// Samples are (ω, u).
#pragma once

#include "core/base/progress.h"
#include "core/method/3_1_kernel_sum.h"

namespace dl {

/// With a shape, its linear part stays as it is.
KernelSum fitInverse(std::span<const Row> samples, double width, double coherence, const Progress& progress,
                     const KernelShape& shape = {});

/// A quarter of the samples set aside, to judge an inverse that is fitted to the rest.
class HeldOut {
public:
    explicit HeldOut(std::span<const Row> samples);

    /// The RMS miss on the samples set aside, as a share of the standard deviation of all inputs.
    double relativeError(double width, double coherence, const Progress& progress,
                         const KernelShape& shape = {}) const;

private:
    std::vector<Row> fitted_;
    std::vector<Row> heldOut_;
    double spread_;
};

/// Prefers wide kernels, since narrow ones fade just outside the data.
double chooseKernelWidth(std::span<const Row> samples, double coherence, const Progress& progress);

} // namespace dl
