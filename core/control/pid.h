// The PID baseline, in scaled units and per step:
//
//   u = P (weight·r − y) + Σ I (r − y) − D d,    d = smoothing·d + (1 − smoothing) Δy
#pragma once

#include "core/base/archive.h"

#include <optional>

namespace dl {

struct PidGains {
    double proportional = 0;
    double integral = 0;
    double derivative = 0;
    double smoothing = 0;
    double weight = 1;

    bool operator==(const PidGains&) const = default;
    void transfer(Archive& archive);
};

/// Stops integrating while the input is at a limit.
class Pid {
public:
    Pid() = default;
    explicit Pid(const PidGains& gains) : gains_(gains) {}

    double step(double measured, double target, Interval limits);
    /// Before the first step: start from this input, and not from the middle of the limits.
    void startBumpless(double input) { held_ = input; }
    const PidGains& gains() const { return gains_; }

    void transfer(Archive& archive);

private:
    PidGains gains_;
    std::optional<double> held_;
    bool started_ = false;
    double lastMeasured_ = 0;
    double sum_ = 0;
    double slope_ = 0;
};

} // namespace dl
