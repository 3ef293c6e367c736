#include "core/numeric/steepest_pair.h"

#include <numeric>

namespace dl {
namespace {

constexpr std::size_t kPairLeaf = 2 * kBlock;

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

PairTree::PairTree(std::size_t dimension, std::size_t mostPoints)
    : order_(mostPoints),
      leaves_(mostPoints / kPairLeaf + 1, {.points = PointColumns(dimension, kPairLeaf)}) {}

void PairTree::group(const PointColumns& points, std::size_t inputs, double slope) {
    // ξ is weighed as in the score.
    Row weights(points.dimension(), 1);
    std::fill_n(weights.begin(), inputs, slope > 0 ? slope : 1);
    std::iota(order_.begin(), order_.end(), 0);
    leavesInUse_ = 0;
    split(points, 0, points.size(), weights);
}

void PairTree::split(const PointColumns& points, std::size_t first, std::size_t count, const Row& weights) {
    const std::span members = std::span(order_).subspan(first, count);
    const Bounds bounds = boundsOf(points, members);
    if (count <= kPairLeaf) {
        Cluster& leaf = leaves_[leavesInUse_++];
        leaf.bounds = bounds;
        leaf.points.clear();
        for (const std::uint32_t member : members) {
            leaf.points.append(points.at(member));
        }
        return;
    }
    const std::size_t half = halve(points, members, bounds, weights, kPairLeaf);
    split(points, first, half, weights);
    split(points, first + half, count - half, weights);
}

SamplePair PairTree::steepest(const PairSearch& search, SamplePair best) const {
    PairQuery query{search.inputs, search.norm, 0, {best.slope(search.noise), 2 * search.noise}};
    const auto take = [&](std::size_t /*first*/, std::size_t /*second*/, SamplePair pair) {
        if (const double slope = pair.slope(search.noise); slope > query.line.slope) {
            query.line.slope = slope;
            best = pair;
        }
        return true;
    };
    forEachAbove(query, std::cref(take));
    return best;
}

bool PairTree::forEachAbove(const PairQuery& query, const Visit& visit) const {
    bool goesOn = true;
    const auto visitPartners = [&](const Row& point, std::size_t index, std::size_t leaf) {
        const PointColumns& partners = leaves_[leaf].points;
        scanPairs(partners, point, query).above.forEach(partners, [&](std::size_t partner) {
            const SamplePair pair = pairOf(point, partners.at(partner), {query.inputs, query.norm});
            goesOn = goesOn && visit(index, order_[leaf * kPairLeaf + partner], pair);
        });
    };
    std::array<Row, kPairLeaf> rows;
    for (std::size_t first = 0; first < leavesInUse_ && goesOn; ++first) {
        const Cluster& leaf = leaves_[first];
        for (std::size_t own = 0; own < leaf.points.size(); ++own) {
            rows[own] = leaf.points.at(own);
        }
        for (std::size_t second = first; second < leavesInUse_ && goesOn; ++second) {
            const Cluster& other = leaves_[second];
            if (!mightBeAbove(leaf.bounds.lower, leaf.bounds.upper, other.bounds, query)) {
                continue;
            }
            for (std::size_t own = 0; own < leaf.points.size() && goesOn; ++own) {
                if (mightBeAbove(rows[own], rows[own], other.bounds, query)) {
                    visitPartners(rows[own], order_[first * kPairLeaf + own], second);
                }
            }
        }
    }
    return goesOn;
}

} // namespace dl
