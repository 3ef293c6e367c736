// Points stored one coordinate after the other, for the vector passes.
//
// Each column is padded to whole blocks with copies of the first point. A maximum or minimum over the padded
// column therefore equals that over the points, and the passes need no tail loop.
#pragma once

#include "core/base/archive.h"
#include "core/base/limits.h"

#include <boost/align/aligned_allocator.hpp>

namespace dl {

using AlignedNumbers = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

inline constexpr std::size_t kBlock = 32;

constexpr std::size_t wholeBlocks(std::size_t count) {
    return (count + kBlock - 1) / kBlock * kBlock;
}

/// A number for each centre of the largest dictionary, so that one which grows allocates nothing.
struct alignas(64) PerCentre : std::array<double, wholeBlocks(kMaxCentres)> {};

class PointColumns {
public:
    explicit PointColumns(std::size_t dimension = 0, std::size_t expectedSize = 0);

    std::size_t dimension() const { return dimension_; }
    std::size_t size() const { return size_; }
    std::size_t paddedSize() const { return wholeBlocks(size_); }
    std::size_t stride() const { return stride_; }
    const double* data() const { return values_.data(); }
    std::span<const double> column(std::size_t axis) const { return {data() + axis * stride_, size_}; }
    Row at(std::size_t index) const;

    void reserve(std::size_t points);
    void clear() { size_ = 0; }
    void append(std::span<const double> point);
    void replace(std::size_t index, std::span<const double> point);

    void serialize(Archive& archive, std::size_t mostPoints);

private:
    void repeatFirstPoint();

    std::size_t dimension_;
    std::size_t size_ = 0;
    std::size_t stride_;
    AlignedNumbers values_;
};

/// The latest `capacity` points, in no particular order.
class PointRing {
public:
    PointRing(std::size_t dimension, std::size_t capacity)
        : points_(dimension, capacity), capacity_(capacity) {}

    void add(std::span<const double> point);
    void replaceNewest(std::span<const double> point) { points_.replace((added_ - 1) % capacity_, point); }
    const PointColumns& points() const { return points_; }
    /// How many points were ever added.
    std::size_t added() const { return added_; }
    /// The number as which the point at that index was added.
    std::size_t serialAt(std::size_t index) const { return added_ - 1 - (added_ - 1 - index) % capacity_; }
    bool holds(std::size_t serial) const { return serial + capacity_ >= added_; }
    /// The point that was added as number `serial`, from 0. It must still be held.
    Row bySerial(std::size_t serial) const { return points_.at(serial % capacity_); }

    void serialize(Archive& archive);

private:
    PointColumns points_;
    std::size_t capacity_;
    std::size_t added_ = 0;
};

} // namespace dl
