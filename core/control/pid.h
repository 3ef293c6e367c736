// The PI(D) baseline, in scaled units, and its tuning from the same data as the method's.
#pragma once

#include "core/control/shaper.h"

namespace dl {

struct PidGains {
    double proportional = 0;
    double integral = 0;
    double derivative = 0;
};

/// Differentiates the measurement only, and stops integrating while the input is at a limit.
class Pid {
public:
    explicit Pid(const PidGains& gains = {}) : gains_(gains) {}

    double step(double measured, double target, Interval limits);

    void transfer(Archive& archive);

private:
    PidGains gains_;
    bool started_ = false;
    double lastMeasured_ = 0;
    double sum_ = 0;
};

/// The gains that track `targets` best on the shaper's local models, disturbed as much as the data were.
PidGains tunePid(const Design& design, const Shaper& shaper, const State& start,
                 std::span<const double> targets, const Progress& progress);

} // namespace dl
