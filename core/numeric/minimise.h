// The search for a few tuning constants, by NLopt's Nelder–Mead simplex.
#pragma once

#include "core/base/progress.h"
#include "core/base/state.h"

#include <functional>
#include <vector>

namespace dl {

using Constants = std::vector<double>;

struct MinimiseOptions {
    std::vector<Constants> starts; ///< all are tried, and the search goes on from the best two
    /// Starts of another kind, whose valley may be deeper though they lie higher. The best of them is the
    /// second.
    std::vector<Constants> otherStarts;
    std::vector<Interval> bounds; ///< a constant whose bounds meet is fixed
    double firstStep = 1;
    int evaluations = 60; ///< for each of the two
};

/// The result does not depend on the number of cores. `cost` is called from several threads at once.
Constants minimise(const std::function<double(const Constants&)>& cost, const MinimiseOptions& options,
                   const Progress& progress);

} // namespace dl
