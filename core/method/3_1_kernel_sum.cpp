#include "core/method/3_1_kernel_sum.h"

#include "core/base/limits.h"
#include "core/numeric/passes.h"
#include <numeric>

namespace dl {

void KernelRow::moveTo(std::span<const double> newPoint) {
    point.assign(newPoint.begin(), newPoint.end());
    filled = 0;
    coherence = 0;
}

KernelSum::KernelSum(std::size_t dimension, double width, const KernelShape& shape)
    : shape_(shape), centres_(dimension), width_(width) {
    if (!shape.isRound()) {
        // The constant's centre lies so far off that it is coherent with no point.
        centres_.append(Point(dimension, 1e12));
    }
}

Point KernelSum::stretched(Point point) const {
    std::ranges::transform(shape_.sharpness, point, point.begin(), std::multiplies());
    return point;
}

Row KernelSum::centreAt(std::size_t index) const {
    Row centre = centres_.at(index);
    std::ranges::transform(centre, shape_.sharpness, centre.begin(), std::divides());
    return centre;
}

double KernelSum::linearAt(std::span<const double> point) const {
    return std::inner_product(shape_.linear.begin(), shape_.linear.end(), point.begin(), 0.0);
}

void KernelSum::fill(KernelRow& row) const {
    if (row.filled < size()) {
        row.coherence = std::max(
            row.coherence, fillKernelRow(centres_, stretched(row.point), width_, row.filled, row.values));
        row.values[0] = shape_.isRound() ? row.values[0] : shape_.constant;
        row.filled = size();
    }
}

void KernelSum::offer(KernelRow& row, double threshold) {
    fill(row);
    if (row.coherence <= threshold && size() < capacity_) {
        centres_.append(stretched(row.point));
    }
}

double KernelSum::valueAt(KernelRow& row) const {
    fill(row);
    return weighted(row.values) + linearAt(row.point);
}

double KernelSum::valueAt(std::span<const double> point) const {
    // Too large to clear at every call.
    thread_local KernelRow row;
    row.moveTo(point);
    return valueAt(row);
}

double KernelSum::slopeBound() const {
    // The function's norm in the kernels' own space, √(aᵀK a), over the width. Unlike Σ|aᵢ| it knows that
    // weights cancel.
    double squared = 0;
    double total = 0;
    for (std::size_t centre = 0; centre < size(); ++centre) {
        squared += weights_[centre] * valueAt(centres_.at(centre));
        total += std::abs(weights_[centre]);
    }
    const double rounding = 1e-12 * total * total;
    return std::sqrt(std::max(squared, 0.0) + rounding) / width_;
}

void KernelSum::shift(const KernelRow& row, double change) {
    // An offered point has a kernel above the least μ̄ allowed, so only a full dictionary or a frozen past
    // gets below this. Dividing by less would throw the weights far away.
    constexpr double kFaded = 1e-6;
    if (const double squaredLength = dot(row.values, row.values, centres_.paddedSize());
        squaredLength > kFaded) {
        addScaled(weights_, change / squaredLength, row.values, centres_.paddedSize());
    }
}

double KernelSum::weighted(const PerCentre& values) const {
    return dot(weights_, values, centres_.paddedSize());
}

void KernelSum::addToWeights(const PerCentre& direction, double factor) {
    addScaled(weights_, factor, direction, centres_.paddedSize());
}

void KernelSum::setWeights(std::span<const double> weights) {
    std::ranges::copy(weights.first(size()), weights_.begin());
}

void KernelSum::shrinkToward(std::span<const double> weights, double kept) {
    for (std::size_t centre = 0; centre < size(); ++centre) {
        const double goal = centre < weights.size() ? weights[centre] : 0;
        // Else a weight would end as a subnormal number, which is slow.
        constexpr double kNegligible = 1e-30;
        const double distance = weights_[centre] - goal;
        weights_[centre] = std::abs(distance) > kNegligible ? goal + kept * distance : goal;
    }
}

void KernelSum::serialize(Archive& archive) {
    if (archive.format() > 5 && archive.present(!shape_.isRound())) {
        shape_.sharpness.resize(centres_.dimension());
        shape_.linear.resize(centres_.dimension());
        std::ranges::for_each(shape_.sharpness, [&](double& each) { archive.positive(each); });
        archive.numbers(shape_.linear);
        archive.positive(shape_.constant);
    } else {
        shape_ = {};
    }
    centres_.serialize(archive, kMaxCentres);
    archive.require(size() >= firstGaussian(), "the dictionary");
    std::fill(weights_.begin() + size(), weights_.end(), 0.0);
    archive.numbers({weights_.data(), size()});
}

KernelSum dictionaryOf(std::span<const Row> samples, std::size_t dimension, double width, double coherence,
                       const Progress& progress, const KernelShape& shape) {
    KernelSum sum(dimension, width, shape);
    KernelRow row;
    for (const Row& sample : samples) {
        progress.throwIfCancelled();
        row.moveTo({sample.data(), dimension});
        sum.offer(row, coherence);
    }
    return sum;
}

} // namespace dl
