// A first inverse for a strongly nonlinear plant: kernels with a width for each axis of ω, beside a linear
// part and a constant kernel. Samples are (ω, u).
#pragma once

#include "core/method/3_1_kernel_sum.h"

namespace dl {

/// Throws Cancelled.
KernelSum fitSharpInverse(std::span<const Row> samples, double coherence, const Progress& progress);

} // namespace dl
