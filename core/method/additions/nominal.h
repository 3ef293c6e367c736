// A fixed guess f₀ at the inverse: a linear part plus ridge-fitted kernels. γ* must bound the slope of the
// whole inverse, plain linear part and all. Bounding only u − f₀, after Milanese and Novara, gives a far
// narrower envelope. The proof needs no more of an envelope than that it holds the best inverse, and f₀
// cancels in its gap.
#pragma once

#include "core/base/archive.h"
#include "core/base/progress.h"

#include <memory>

namespace dl {

class KernelSum;

class Nominal {
public:
    /// Fitted to samples (ω, u).
    Nominal(std::span<const Row> samples, const Progress& progress);
    Nominal(const Row& linear, KernelSum kernels);
    /// To be filled by serialize().
    explicit Nominal(std::size_t dimension);

    double at(std::span<const double> omega) const;
    /// The most that f₀ differs within a box from its value at the centre.
    double swing(std::span<const double> halfSides) const;
    /// Bounds its slope in either norm.
    double slope() const { return swing(Point(linear_.size() - 1, 1.0)); }
    /// The samples as (ω, u − f₀).
    std::vector<Row> residuals(std::span<const Row> samples) const;

    /// On (ω, 1).
    const Row& linear() const { return linear_; }
    const KernelSum& kernels() const { return *kernels_; }

    void serialize(Archive& archive);

private:
    Row linear_; ///< on (ω, 1)
    std::shared_ptr<const KernelSum> kernels_;
    double kernelSlope_ = 0; ///< in the 2-norm
};

} // namespace dl
