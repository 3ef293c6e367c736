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
    PointColumns points;                ///< empty unless it is a leaf
    std::vector<std::uint32_t> members; ///< of a leaf: where its points came from
    std::size_t secondChild = 0;        ///< the first child follows its parent

    bool isLeaf() const { return points.size() > 0; }
};

/// Halves the points along their widest axis, each axis times its weight, down to `leafSize`. The root comes
/// first.
std::vector<Cluster> clusterTree(const PointColumns& points, std::span<const double> weights,
                                 std::size_t leafSize);

/// The same as coneBounds over all points of the tree.
Interval coneBounds(std::span<const Cluster> tree, std::span<const double> omega,
                    std::span<const double> halfSides, double slope, Norm norm);

} // namespace dl
