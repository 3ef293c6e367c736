// The first inverse by ridge regression, and the kernel width by its error on held-out samples.
// Samples are (ω, u).
#pragma once

#include "core/base/progress.h"
#include "core/numeric/kernel_sum.h"

namespace dl {

KernelSum fitInverse(std::span<const Row> samples, double width, double coherence, const Progress& progress);

/// Prefers wide kernels, since narrow ones fade just outside the data.
double chooseKernelWidth(std::span<const Row> samples, double coherence, const Progress& progress);

} // namespace dl
