// The fitted plant of one step where the controller has no one-step model, as in sessions before format 6: x⁺
// = a linear model plus ridge-fitted kernels of one width on (x, u).
//
// It is fitted to the first three quarters of the rows and judged by running freely over the last quarter,
// which plays no part in the fit or in the choice of its smoothness.
#pragma once

#include "core/base/progress.h"
#include "core/method/3_1_kernel_sum.h"
#include "core/model/fit_report.h"
#include "core/numeric/scaling.h"

namespace dl {

/// In scaled units.
struct FreeRunKernels {
    std::vector<std::vector<double>> linear; ///< on (x, u, 1)
    KernelSum dictionary{0, 1};
    std::vector<std::vector<double>> kernel; ///< empty for a purely linear model

    State next(const State& state, double input) const;
};

struct FreeRunKernelFit {
    Scaling scaling;
    FreeRunKernels model;
    FitReport report;
};

FreeRunKernelFit fitFreeRunKernels(const TrainingData& data, const Progress& progress);

} // namespace dl
