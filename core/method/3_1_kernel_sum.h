// Sections 3.1 and 3.3. The controller is a sum of kernels,
//
//   f(ω) = aᵀK(ω, W) = Σ aᵢ exp(−‖ω − ω̃ᵢ‖₂² / 2w²),
//
// whose dictionary W of centres ω̃ᵢ grows by the coherence rule (16).
#pragma once

#include "core/base/progress.h"
#include "core/numeric/point_columns.h"

namespace dl {

/// The kernels at one point. It remembers how far it is filled, so a grown dictionary costs only the new
/// part.
struct KernelRow {
    Point point;
    PerCentre values{};
    std::size_t filled = 0;
    double coherence = 0; ///< μ of (16): the largest of those values

    void moveTo(std::span<const double> newPoint);
};

/// An addition to the paper. Without it the kernels are round, and are all that there is.
struct KernelShape {
    Point sharpness; ///< along each axis, the kernels' width is the sum's over this
    Point linear;    ///< slopes that add to f, and are not learned
    /// The value of the first kernel, which is the same everywhere. A load changes the inverse everywhere
    /// alike, and projections then move mostly this kernel's weight.
    double constant = 0;

    bool isRound() const { return sharpness.empty(); }
};

class KernelSum {
public:
    KernelSum(std::size_t dimension, double width, const KernelShape& shape = {});

    /// For a small processor: the dictionary grows no further than this. It is not saved.
    void limitTo(std::size_t capacity) { capacity_ = std::min(capacity, kMaxCentres); }
    std::size_t capacity() const { return capacity_; }

    /// With a shape, they are multiplied by its sharpness.
    const PointColumns& centres() const { return centres_; }
    Row centreAt(std::size_t index) const;
    const KernelShape& shape() const { return shape_; }
    /// The index of the first kernel that is no constant.
    std::size_t firstGaussian() const { return shape_.isRound() ? 0 : 1; }
    /// The part of f that no kernel gives.
    double linearAt(std::span<const double> point) const;
    std::size_t size() const { return centres_.size(); }

    /// From now on the dictionary grows without allocating.
    void makeRoom() { centres_.reserve(kMaxCentres); }

    std::span<const double> weights() const { return std::span(weights_).first(size()); }
    double width() const { return width_; }
    /// No gradient is longer, in the 2-norm. Requires round kernels.
    double slopeBound() const;

    void fill(KernelRow& row) const;
    /// (17): makes the row's point a centre of weight 0 if its coherence is at most `threshold` and there is
    /// room.
    void offer(KernelRow& row, double threshold);

    double valueAt(KernelRow& row) const;
    double valueAt(std::span<const double> point) const;

    /// Moves the weights along the filled row by as much as changes f at its point by `change`: the
    /// projection on a hyperplane. Does nothing where all kernels have faded.
    void shift(const KernelRow& row, double change);

    /// Σ aᵢ·valuesᵢ, where the padding of `values` is 0.
    double weighted(const PerCentre& values) const;
    /// Adds a multiple of `direction`, whose padding is 0.
    void addToWeights(const PerCentre& direction, double factor);
    void setWeights(std::span<const double> weights);
    void setLinear(std::span<const double> slopes) { shape_.linear.assign(slopes.begin(), slopes.end()); }
    /// Keeps that share of each weight's distance from these, which count as 0 for any further centre.
    void shrinkToward(std::span<const double> weights, double kept);

    void serialize(Archive& archive);

private:
    Point stretched(Point point) const;

    KernelShape shape_;
    PointColumns centres_;
    PerCentre weights_{};
    double width_;
    std::size_t capacity_ = kMaxCentres;
};

/// A dictionary over the first `dimension` coordinates of the samples, with all weights 0.
KernelSum dictionaryOf(std::span<const Row> samples, std::size_t dimension, double width, double coherence,
                       const Progress& progress, const KernelShape& shape = {});

} // namespace dl
