// The search in steps 3 to 5 of the paper's Algorithm 3: the pair of samples (ξ, z) with the largest
// (‖Δz‖ − 2ε) / ‖Δξ‖.
#pragma once

#include "core/numeric/point_columns.h"

namespace dl {

struct SamplePair {
    double change = 0;   ///< ‖Δz‖
    double distance = 0; ///< ‖Δξ‖

    double slope(double noise) const {
        return distance > 0 && change > 2 * noise ? (change - 2 * noise) / distance : 0;
    }
};

struct PairSearch {
    std::size_t inputs; ///< ξ is this many leading coordinates
    Norm norm;
    double noise;
};

double distanceOver(const Row& first, const Row& second, std::size_t firstAxis, std::size_t endAxis,
                    Norm norm);

/// The steepest of `best` and the pairs that `point` forms with `points`.
SamplePair steepestPairWith(const PointColumns& points, const Row& point, const PairSearch& search,
                            SamplePair best);

/// The steepest of `best` and all pairs of `points`. Exact, but skips groups of points that cannot win.
SamplePair steepestPair(const PointColumns& points, const PairSearch& search, SamplePair best);

} // namespace dl
