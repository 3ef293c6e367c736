#include "core/numeric/cluster_tree.h"

#include "core/numeric/passes.h"

#include <numeric>

namespace dl {
namespace {

void growClusters(const PointColumns& points, std::span<std::uint32_t> members,
                  std::span<const double> weights, std::size_t leafSize, std::vector<Cluster>& tree) {
    const std::size_t index = tree.size();
    const Bounds bounds = boundsOf(points, members);
    const bool leaf = members.size() <= leafSize;
    tree.push_back({bounds, PointColumns(points.dimension(), leaf ? members.size() : 0)});
    if (leaf) {
        for (const std::uint32_t member : members) {
            tree.back().points.append(points.at(member));
        }
        return;
    }
    const std::size_t half = halve(points, members, bounds, weights, leafSize);
    growClusters(points, members.first(half), weights, leafSize, tree);
    tree[index].secondChild = tree.size();
    growClusters(points, members.subspan(half), weights, leafSize, tree);
}

struct ConeSearch {
    std::span<const Cluster> tree;
    std::span<const double> omega;
    std::span<const double> halfSides;
    double slope;
    Norm norm;
    Interval found{-INFINITY, INFINITY};

    /// The least slope × distance that any point of the cluster can have.
    double leastRise(const Bounds& bounds) const {
        double total = 0;
        for (std::size_t axis = 0; axis + 1 < bounds.lower.size(); ++axis) {
            const double side =
                std::max({bounds.lower[axis] - omega[axis], omega[axis] - bounds.upper[axis], 0.0}) +
                (halfSides.empty() ? 0 : halfSides[axis]);
            total = norm == Norm::Infinity ? std::max(total, side) : total + side * side;
        }
        return slope * (norm == Norm::Infinity ? total : std::sqrt(total));
    }

    void visit(std::size_t index, double rise) {
        const Cluster& cluster = tree[index];
        if (cluster.bounds.lower.back() + rise >= found.upper &&
            cluster.bounds.upper.back() - rise <= found.lower) {
            return;
        }
        if (cluster.isLeaf()) {
            const Interval cones = coneBounds(cluster.points, omega, halfSides, slope, norm);
            found = {std::max(found.lower, cones.lower), std::min(found.upper, cones.upper)};
            return;
        }
        std::array children{std::pair(leastRise(tree[index + 1].bounds), index + 1),
                            std::pair(leastRise(tree[cluster.secondChild].bounds), cluster.secondChild)};
        if (children[1].first < children[0].first) {
            std::swap(children[0], children[1]);
        }
        for (const auto& [childRise, child] : children) {
            visit(child, childRise);
        }
    }
};

} // namespace

Bounds boundsOf(const PointColumns& points, std::span<const std::uint32_t> members) {
    Bounds bounds;
    for (std::size_t axis = 0; axis < points.dimension(); ++axis) {
        const std::span<const double> column = points.column(axis);
        Interval range = kNoRange;
        for (const std::uint32_t member : members) {
            range = hull(range, {column[member], column[member]});
        }
        bounds.lower.push_back(range.lower);
        bounds.upper.push_back(range.upper);
    }
    return bounds;
}

std::size_t halve(const PointColumns& points, std::span<std::uint32_t> members, const Bounds& bounds,
                  std::span<const double> weights, std::size_t leafSize) {
    Row extent(points.dimension());
    for (std::size_t axis = 0; axis < extent.size(); ++axis) {
        extent[axis] = (bounds.upper[axis] - bounds.lower[axis]) * weights[axis];
    }
    const std::span<const double> column = points.column(std::ranges::max_element(extent) - extent.begin());
    // Whole leaves on the left, so that little padding is scanned.
    const std::size_t half = (members.size() / leafSize + 1) / 2 * leafSize;
    std::ranges::nth_element(members, members.begin() + half, {},
                             [&](std::uint32_t member) { return column[member]; });
    return half;
}

std::vector<Cluster> clusterTree(const PointColumns& points, std::span<const double> weights,
                                 std::size_t leafSize) {
    std::vector<std::uint32_t> members(points.size());
    std::iota(members.begin(), members.end(), 0);
    std::vector<Cluster> tree;
    growClusters(points, members, weights, leafSize, tree);
    return tree;
}

Interval coneBounds(std::span<const Cluster> tree, std::span<const double> omega,
                    std::span<const double> halfSides, double slope, Norm norm) {
    ConeSearch search{tree, omega, halfSides, slope, norm};
    search.visit(0, 0);
    return search.found;
}

} // namespace dl
