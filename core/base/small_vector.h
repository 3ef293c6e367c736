// A few numbers without heap storage, so that a control step allocates nothing. Unlike Boost's static_vector
// it is trivially copyable and costs the compiler next to nothing, which matters for a type that every file
// uses.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <initializer_list>
#include <iterator>
#include <span>

namespace dl {

template <std::size_t Capacity>
class SmallVector {
public:
    SmallVector() = default;
    explicit SmallVector(std::size_t size, double value = 0) : size_(size) { values_.fill(value); }
    SmallVector(std::initializer_list<double> values) { append(values); }
    template <std::input_iterator Iterator>
    SmallVector(Iterator first, Iterator last) {
        assign(first, last);
    }

    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    double* data() { return values_.data(); }
    const double* data() const { return values_.data(); }
    double* begin() { return data(); }
    const double* begin() const { return data(); }
    double* end() { return data() + size_; }
    const double* end() const { return data() + size_; }
    double& operator[](std::size_t index) { return values_[index]; }
    const double& operator[](std::size_t index) const { return values_[index]; }
    const double& back() const { return values_[size_ - 1]; }

    void push_back(double value) { values_[size_++] = value; }
    void append(std::span<const double> values) {
        for (const double value : values) {
            push_back(value);
        }
    }
    template <std::input_iterator Iterator>
    void assign(Iterator first, Iterator last) {
        size_ = 0;
        std::for_each(first, last, [this](double value) { push_back(value); });
    }
    void resize(std::size_t size) {
        assert(size <= Capacity);
        size_ = size;
    }

    bool operator==(const SmallVector& other) const { return std::ranges::equal(*this, other); }

private:
    std::array<double, Capacity> values_{};
    std::size_t size_ = 0;
};

} // namespace dl
