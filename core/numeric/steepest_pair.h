// The search in steps 3 to 5 of the paper's Algorithm 3: the pair of samples (ξ, z) with the largest
// (‖Δz‖ − 2ε) / ‖Δξ‖.
#pragma once

#include "core/numeric/cluster_tree.h"
#include "core/numeric/passes.h"

#include <functional>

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

SamplePair pairOf(const Row& first, const Row& second, const PairSearch& search);

/// The leaves of a k-d tree over some points, by which a search of all pairs skips most of them. It takes its
/// memory once, so a search allocates nothing.
class PairTree {
public:
    PairTree(std::size_t dimension, std::size_t mostPoints);

    /// The leaves suit lines of about that slope.
    void group(const PointColumns& points, std::size_t inputs, double slope);

    /// The steepest of `best` and all pairs. Exact.
    SamplePair steepest(const PairSearch& search, SamplePair best) const;

    /// Gets the indices of a pair's two points, and says whether to go on.
    using Visit = std::function<bool(std::size_t first, std::size_t second, SamplePair pair)>;
    /// Visits every pair above either line of the query, and perhaps others. The visits may raise the lines.
    /// Returns whether it came to the end.
    bool forEachAbove(const PairQuery& query, const Visit& visit) const;

private:
    void split(const PointColumns& points, std::size_t first, std::size_t count, const Row& weights);

    std::vector<std::uint32_t> order_; ///< leaf after leaf, all of them full but the last
    std::vector<Cluster> leaves_;
    std::size_t leavesInUse_ = 0;
};

} // namespace dl
