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

/// The points that a scan has picked out. If they are too many to list, all count as picked.
class PickedPoints {
public:
    void add(std::size_t index) {
        indices_[std::min(count_++, kMost - 1)] = static_cast<std::uint32_t>(index);
    }

    template <class Visit>
    void forEach(const PointColumns& points, Visit visit) const {
        for (std::size_t turn = 0; turn < (count_ > kMost ? points.size() : count_); ++turn) {
            visit(count_ > kMost ? turn : std::size_t{indices_[turn]});
        }
    }

private:
    static constexpr std::size_t kMost = 256;
    std::array<std::uint32_t, kMost> indices_; ///< left as it is, since a scan must start quickly
    std::size_t count_ = 0;
};

/// A pair lies above it if ‖Δz‖ > offset + slope·‖Δξ‖, which shows a steeper pair without a division.
struct PairLine {
    double slope = 0;
    double offset = INFINITY;
};

/// Points are (ξ, z), with ξ in the first `inputs` coordinates.
struct PairQuery {
    std::size_t inputs;
    Norm norm;
    double radius;
    PairLine line;
    PairLine secondLine;
    double largestChange = INFINITY; ///< a bound on ‖Δz‖, where one is known

    /// No pair with a greater ‖Δξ‖ counts.
    double reach() const;
};

struct PairScan {
    double nearbyChange; ///< max ‖Δz‖ over the points with ‖Δξ‖ ≤ radius, or 0
    PickedPoints above;  ///< either line
};

PairScan scanPairs(const PointColumns& points, std::span<const double> point, const PairQuery& query);

/// Points are (x, u, x⁺ − x). A pair counts when ‖Δx‖ ≤ stateRadius and |Δu| ≥ inputGap.
struct GainQuery {
    Norm norm;
    double stateRadius;
    double inputGap;
    double gain;
};

struct GainScan {
    double excess;      ///< max (‖Δ(x⁺ − x)‖ − gain·|Δu|) over the pairs that count, or −∞
    PickedPoints above; ///< those with an excess above 0
};

GainScan scanGain(const PointColumns& points, std::span<const double> point, const GainQuery& query);

/// Sets row[i] = exp(−‖point − centre_i‖₂² / 2·width²) from the block that holds `first` on, and the padding
/// to 0. Returns the largest of these. An entry does not depend on where the call starts.
double fillKernelRow(const PointColumns& centres, std::span<const double> point, double width,
                     std::size_t first, PerCentre& row);

/// Over the first `count` entries, which are whole blocks.
double dot(const PerCentre& left, const PerCentre& right, std::size_t count);
void addScaled(PerCentre& sum, double factor, const PerCentre& term, std::size_t count);

/// Σ weightᵢ·pointᵢ over each run of points, which ends at one of the rising `ends` and begins at the one
/// before. `sums` gets run after run, each with as many of the first axes as there is room for.
void sumWeighted(const PointColumns& points, const PerCentre& weights, std::span<const std::size_t> ends,
                 std::span<double> sums);

/// Adds Σ v·vᵀ to the lower triangle of a matrix that is stored by column. The vectors v follow each other.
void addOuterProducts(std::span<const double> vectors, std::size_t size, std::span<double> matrix);

/// The instruction sets that this machine can run, best first.
std::vector<std::string> vectorPaths();
/// For tests and benchmarks, while no pass is running. An empty name restores the best path.
void useVectorPath(std::string_view name);

} // namespace dl
