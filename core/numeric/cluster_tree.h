// A k-d tree whose leaves are small sets of columns. A search skips whole boxes of points by their bounds,
// and scans those that remain with the vector passes.
#pragma once

#include "core/numeric/point_columns.h"

namespace dl {

struct Bounds {
    Row lower;
    Row upper;
};

struct Cluster {
    Bounds bounds;
    PointColumns points;         ///< empty unless it is a leaf
    std::size_t secondChild = 0; ///< the first child follows its parent

    bool isLeaf() const { return points.size() > 0; }
};

Bounds boundsOf(const PointColumns& points, std::span<const std::uint32_t> members);

/// Reorders the members into two halves along their widest axis, each axis times its weight. Returns the size
/// of the first, which is whole leaves.
std::size_t halve(const PointColumns& points, std::span<std::uint32_t> members, const Bounds& bounds,
                  std::span<const double> weights, std::size_t leafSize);

/// Halves the points down to `leafSize`. The root comes first.
std::vector<Cluster> clusterTree(const PointColumns& points, std::span<const double> weights,
                                 std::size_t leafSize);

/// The same as coneBounds over all points of the tree.
Interval coneBounds(std::span<const Cluster> tree, std::span<const double> omega,
                    std::span<const double> halfSides, double slope, Norm norm);

} // namespace dl
