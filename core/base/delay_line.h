#pragma once

#include "core/base/archive.h"

#include <utility>

namespace dl {

/// Gives each value back a fixed number of turns later.
class DelayLine {
public:
    explicit DelayLine(std::size_t turns = 0, double waiting = 0) : values_(turns, waiting) {}

    double exchange(double newest) {
        if (values_.empty()) {
            return newest;
        }
        const double oldest = std::exchange(values_[next_], newest);
        next_ = next_ + 1 == values_.size() ? 0 : next_ + 1;
        return oldest;
    }

    void fill(double value) { std::ranges::fill(values_, value); }

    /// `count` values from the older to the newer, after the `skipped` oldest.
    template <class Visit>
    void forEachInTurn(std::size_t skipped, std::size_t count, Visit visit) const {
        std::size_t index = next_ + skipped;
        index -= index >= values_.size() ? values_.size() : 0;
        for (std::size_t turn = 0; turn < count; ++turn) {
            visit(values_[index]);
            index = index + 1 == values_.size() ? 0 : index + 1;
        }
    }

    void serialize(Archive& archive) {
        archive.numbers(values_);
        archive.count(next_, std::max<std::size_t>(values_.size(), 1) - 1);
    }

private:
    std::vector<double> values_;
    std::size_t next_ = 0;
};

} // namespace dl
