// The loops that take nearly all the time. Each runs on the widest vector instructions that the processor
// has, chosen when the program starts. All need at least one point.
#pragma once

#include "core/numeric/point_columns.h"

namespace dl {

/// For points (ω_k, u_k): from max(u_k − slope·d_k) to min(u_k + slope·d_k), with d_k = ‖ω − ω_k‖.
/// With `halfSides`, d_k is the greatest distance from ω_k to the box around ω, so the result holds on the
/// box.
Interval coneBounds(const PointColumns& samples, std::span<const double> omega,
                    std::span<const double> halfSides, double slope, Norm norm);

/// Points are (ξ, z), with ξ in the first `inputs` coordinates.
struct PairQuery {
    std::size_t inputs;
    Norm norm;
    double radius;
    double slope;
};

struct PairScan {
    double nearbyChange; ///< max ‖Δz‖ over the points with ‖Δξ‖ ≤ radius, or 0
    double excess;       ///< max (‖Δz‖ − slope·‖Δξ‖): a steeper pair shows without a division
};

PairScan scanPairs(const PointColumns& points, std::span<const double> point, const PairQuery& query);

/// Points are (x, u, x⁺ − x). A pair counts when ‖Δx‖ ≤ stateRadius and |Δu| ≥ inputGap.
struct GainQuery {
    Norm norm;
    double stateRadius;
    double inputGap;
    double gain;
};

/// max (‖Δ(x⁺ − x)‖ − gain·|Δu|) over the pairs that count, or −∞.
double scanGain(const PointColumns& points, std::span<const double> point, const GainQuery& query);

/// Sets row[i] = exp(−‖point − centre_i‖₂² / 2·width²) from the block that holds `first` on, and the padding
/// to 0. Returns the largest of these. An entry does not depend on where the call starts.
double fillKernelRow(const PointColumns& centres, std::span<const double> point, double width,
                     std::size_t first, AlignedNumbers& row);

/// Over the first `count` entries, which are whole blocks.
double dot(const AlignedNumbers& left, const AlignedNumbers& right, std::size_t count);
void addScaled(AlignedNumbers& sum, double factor, const AlignedNumbers& term, std::size_t count);

/// The instruction sets that this machine can run, best first.
std::vector<std::string> vectorPaths();
/// For tests and benchmarks, while no pass is running. An empty name restores the best path.
void useVectorPath(std::string_view name);

} // namespace dl
