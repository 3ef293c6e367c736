#include "core/method/additions/nominal.h"

#include "core/base/limits.h"
#include "core/method/4_1_algorithms_2_and_3.h"
#include "core/method/additions/warm_start.h"
#include "core/numeric/regression.h"

#include <numeric>

namespace dl {

Nominal::Nominal(std::span<const Row> samples, const Progress& progress)
    : Nominal(samples.front().size() - 1) {
    constexpr double kWidth = 0.7; ///< of the data's diameter
    constexpr double kCoherence = 0.9;
    const std::size_t dimension = linear_.size() - 1;
    RidgeRegression regression(dimension + 1, 1);
    for (const Row& sample : samples) {
        regression.add(joined(std::span(sample).first(dimension), State{1.0}), {&sample.back(), 1});
    }
    const std::vector<double> weights = regression.solve(1e-8).front();
    linear_.assign(weights.begin(), weights.end());
    *this =
        Nominal(linear_, fitInverse(residuals(samples),
                                    kWidth * std::max(diameter(samples, dimension, Norm::Infinity), 1e-100),
                                    kCoherence, progress));
}

Nominal::Nominal(const Row& linear, KernelSum kernels)
    : linear_(linear), kernels_(std::make_shared<const KernelSum>(std::move(kernels))),
      kernelSlope_(kernels_->slopeBound()) {}

Nominal::Nominal(std::size_t dimension) : Nominal(Row(dimension + 1, 0.0), KernelSum(dimension, 1)) {}

double Nominal::at(std::span<const double> omega) const {
    return std::inner_product(omega.begin(), omega.end(), linear_.begin(),
                              linear_.back() + (kernels_->size() > 0 ? kernels_->valueAt(omega) : 0));
}

double Nominal::swing(std::span<const double> halfSides) const {
    return std::transform_reduce(halfSides.begin(), halfSides.end(), linear_.begin(),
                                 kernelSlope_ * length(halfSides, Norm::Euclidean), std::plus(),
                                 [](double side, double weight) { return side * std::abs(weight); });
}

std::vector<Row> Nominal::residuals(std::span<const Row> samples) const {
    std::vector<Row> rows(samples.begin(), samples.end());
    for (Row& row : rows) {
        row[row.size() - 1] -= at(std::span(row).first(row.size() - 1));
    }
    return rows;
}

void Nominal::serialize(Archive& archive) {
    double width = kernels_->width();
    archive.numbers(linear_);
    archive.positive(width);
    KernelSum kernels = archive.loading() ? KernelSum(linear_.size() - 1, width) : *kernels_;
    kernels.serialize(archive);
    *this = Nominal(linear_, std::move(kernels));
    archive.require(slope() <= kLargestMagnitude, "the nominal inverse");
}

} // namespace dl
