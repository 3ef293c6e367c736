#include "core/numeric/point_columns.h"

namespace dl {

PointColumns::PointColumns(std::size_t dimension, std::size_t expectedSize)
    : dimension_(dimension), stride_(wholeBlocks(expectedSize)), values_(dimension * stride_) {}

Row PointColumns::at(std::size_t index) const {
    Row point(dimension_);
    for (std::size_t axis = 0; axis < dimension_; ++axis) {
        point[axis] = values_[axis * stride_ + index];
    }
    return point;
}

void PointColumns::reserve(std::size_t points) {
    if (points > stride_) {
        PointColumns larger(dimension_, points);
        for (std::size_t axis = 0; axis < dimension_; ++axis) {
            std::copy_n(data() + axis * stride_, paddedSize(), larger.values_.data() + axis * larger.stride_);
        }
        values_ = std::move(larger.values_);
        stride_ = larger.stride_;
    }
}

void PointColumns::append(std::span<const double> point) {
    if (size_ == stride_) {
        reserve(2 * stride_ + 1);
    }
    const std::size_t index = size_++;
    replace(index, point);
    if (index % kBlock == 0) {
        repeatFirstPoint();
    }
}

void PointColumns::replace(std::size_t index, std::span<const double> point) {
    for (std::size_t axis = 0; axis < dimension_; ++axis) {
        values_[axis * stride_ + index] = point[axis];
    }
    if (index == 0) {
        repeatFirstPoint();
    }
}

void PointColumns::repeatFirstPoint() {
    for (std::size_t axis = 0; axis < dimension_; ++axis) {
        double* const first = values_.data() + axis * stride_;
        std::fill(first + size_, first + paddedSize(), *first);
    }
}

void PointColumns::serialize(Archive& archive, std::size_t mostPoints) {
    const std::size_t size = archive.listLength(size_, mostPoints);
    if (archive.loading()) {
        *this = PointColumns(dimension_, std::max(size, stride_));
        size_ = size;
    }
    if (size_ > 0) {
        for (std::size_t axis = 0; axis < dimension_; ++axis) {
            archive.numbers({values_.data() + axis * stride_, size_});
        }
        repeatFirstPoint();
    }
}

void PointRing::add(std::span<const double> point) {
    if (added_ < capacity_) {
        points_.append(point);
    } else {
        points_.replace(added_ % capacity_, point);
    }
    ++added_;
}

void PointRing::serialize(Archive& archive) {
    archive.count(added_, kMaxCounter);
    points_.serialize(archive, capacity_);
    archive.require(points_.size() == std::min(added_, capacity_), "the length of a sample window");
}

} // namespace dl
