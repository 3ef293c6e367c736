#pragma once

#include <cstddef>

namespace dl::fmi {

/// A time that advances by steps. It multiplies equal ones, since their sum would gather rounding.
class StepClock {
public:
    explicit StepClock(double start = 0) : since_(start) {}

    double now() const { return since_ + static_cast<double>(steps_) * stepSize_; }

    void advance(double seconds) {
        if (seconds != stepSize_) {
            *this = StepClock(now());
            stepSize_ = seconds;
        }
        ++steps_;
    }

private:
    double since_;
    double stepSize_ = 0;
    std::size_t steps_ = 0;
};

} // namespace dl::fmi
