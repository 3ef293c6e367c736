#include "core/estimation/steepest_pair.h"

#include "core/numeric/cluster_tree.h"
#include "core/numeric/passes.h"

namespace dl {
namespace {

/// Whether any pair between the box from `lower` to `upper` and the box `other` might be steeper than
/// `slope`.
bool mightBeSteeper(const Row& lower, const Row& upper, const Bounds& other, const PairSearch& search,
                    double slope) {
    const auto add = [&](double total, double side) {
        return search.norm == Norm::Infinity ? std::max(total, side) : total + side * side;
    };
    double nearest = 0;
    double farthest = 0;
    for (std::size_t axis = 0; axis < search.inputs; ++axis) {
        nearest =
            add(nearest, std::max({lower[axis] - other.upper[axis], other.lower[axis] - upper[axis], 0.0}));
    }
    for (std::size_t axis = search.inputs; axis < lower.size(); ++axis) {
        farthest = add(farthest, std::max(upper[axis] - other.lower[axis], other.upper[axis] - lower[axis]));
    }
    return search.norm == Norm::Infinity
               ? farthest - 2 * search.noise > slope * nearest
               : std::sqrt(farthest) - 2 * search.noise > slope * std::sqrt(nearest);
}

} // namespace

double distanceOver(const Row& first, const Row& second, std::size_t firstAxis, std::size_t endAxis,
                    Norm norm) {
    Row difference;
    for (std::size_t axis = firstAxis; axis < endAxis; ++axis) {
        difference.push_back(first[axis] - second[axis]);
    }
    return length(difference, norm);
}

SamplePair steepestPairWith(const PointColumns& points, const Row& point, const PairSearch& search,
                            SamplePair best) {
    double steepest = best.slope(search.noise);
    for (std::size_t index = 0; index < points.size(); ++index) {
        const Row other = points.at(index);
        const SamplePair pair{distanceOver(point, other, search.inputs, point.size(), search.norm),
                              distanceOver(point, other, 0, search.inputs, search.norm)};
        if (const double slope = pair.slope(search.noise); slope > steepest) {
            steepest = slope;
            best = pair;
        }
    }
    return best;
}

SamplePair steepestPair(const PointColumns& points, const PairSearch& search, SamplePair best) {
    double slope = best.slope(search.noise);
    // ξ is weighed as in the score.
    Row weights(points.dimension(), 1);
    std::fill_n(weights.begin(), search.inputs, slope > 0 ? slope : 1);
    std::vector<Cluster> clusters = clusterTree(points, weights, 2 * kBlock);
    std::erase_if(clusters, [](const Cluster& cluster) { return !cluster.isLeaf(); });

    for (auto first = clusters.begin(); first != clusters.end(); ++first) {
        std::vector<Row> rows;
        for (std::size_t index = 0; index < first->points.size(); ++index) {
            rows.push_back(first->points.at(index));
        }
        for (auto second = first; second != clusters.end(); ++second) {
            if (!mightBeSteeper(first->bounds.lower, first->bounds.upper, second->bounds, search, slope)) {
                continue;
            }
            for (const Row& point : rows) {
                if (mightBeSteeper(point, point, second->bounds, search, slope) &&
                    scanPairs(second->points, point, {search.inputs, search.norm, 0, slope}).excess >
                        2 * search.noise) {
                    best = steepestPairWith(second->points, point, search, best);
                    slope = best.slope(search.noise);
                }
            }
        }
    }
    return best;
}

} // namespace dl
