#include "core/estimation/steepest_pair.h"

namespace dl {
namespace {

/// Whether any pair between the box from `lower` to `upper` and the box `other` might lie above a line.
bool mightBeAbove(const Row& lower, const Row& upper, const Bounds& other, const PairQuery& query) {
    const auto add = [&](double total, double side) {
        return query.norm == Norm::Infinity ? std::max(total, side) : total + side * side;
    };
    double nearest = 0;
    double farthest = 0;
    for (std::size_t axis = 0; axis < query.inputs; ++axis) {
        nearest =
            add(nearest, std::max({lower[axis] - other.upper[axis], other.lower[axis] - upper[axis], 0.0}));
    }
    for (std::size_t axis = query.inputs; axis < lower.size(); ++axis) {
        farthest = add(farthest, std::max(upper[axis] - other.lower[axis], other.upper[axis] - lower[axis]));
    }
    if (query.norm == Norm::Euclidean) {
        nearest = std::sqrt(nearest);
        farthest = std::sqrt(farthest);
    }
    return farthest - query.line.offset > query.line.slope * nearest ||
           farthest - query.secondLine.offset > query.secondLine.slope * nearest;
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

SamplePair pairOf(const Row& first, const Row& second, const PairSearch& search) {
    return {distanceOver(first, second, search.inputs, first.size(), search.norm),
            distanceOver(first, second, 0, search.inputs, search.norm)};
}

PairTree::PairTree(const PointColumns& points, const PairSearch& search, double slope) : search_(search) {
    // ξ is weighed as in the score.
    Row weights(points.dimension(), 1);
    std::fill_n(weights.begin(), search.inputs, slope > 0 ? slope : 1);
    leaves_ = clusterTree(points, weights, 2 * kBlock);
    std::erase_if(leaves_, [](const Cluster& cluster) { return !cluster.isLeaf(); });
}

SamplePair PairTree::steepest(SamplePair best) const {
    PairQuery query{search_.inputs, search_.norm, 0, {best.slope(search_.noise), 2 * search_.noise}};
    forEachAbove(query, [&](std::size_t /*first*/, std::size_t /*second*/, SamplePair pair) {
        if (const double slope = pair.slope(search_.noise); slope > query.line.slope) {
            query.line.slope = slope;
            best = pair;
        }
        return true;
    });
    return best;
}

bool PairTree::forEachAbove(const PairQuery& query, const Visit& visit) const {
    bool goesOn = true;
    std::vector<Row> rows;
    for (auto first = leaves_.begin(); first != leaves_.end() && goesOn; ++first) {
        rows.clear();
        for (std::size_t index = 0; index < first->points.size(); ++index) {
            rows.push_back(first->points.at(index));
        }
        for (auto second = first; second != leaves_.end() && goesOn; ++second) {
            if (!mightBeAbove(first->bounds.lower, first->bounds.upper, second->bounds, query)) {
                continue;
            }
            for (std::size_t own = 0; own < rows.size() && goesOn; ++own) {
                const Row& point = rows[own];
                if (mightBeAbove(point, point, second->bounds, query)) {
                    scanPairs(second->points, point, query)
                        .above.forEach(second->points, [&](std::size_t other) {
                            goesOn = goesOn && visit(first->members[own], second->members[other],
                                                     pairOf(point, second->points.at(other), search_));
                        });
                }
            }
        }
    }
    return goesOn;
}

} // namespace dl
