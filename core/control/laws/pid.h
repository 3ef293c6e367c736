// The PID baseline, in scaled units and per step:
//
//   u = P (weight·r − y) + Σ I (r − y) − D d,    d = smoothing·d + (1 − smoothing) Δy
#pragma once

#include "core/base/archive.h"

#include <array>
#include <memory>
#include <optional>
#include <utility>

namespace dl {

struct PidGains {
    double proportional = 0;
    double integral = 0;
    double derivative = 0;
    double smoothing = 0;
    double weight = 1;

    bool operator==(const PidGains&) const = default;
    void serialize(Archive& archive);
};

/// The input that holds the model at each of some evenly spaced levels.
struct SteadyInputs {
    Interval levels{-1, 1};
    std::array<double, 33> inputs{};

    /// Interpolated, and constant beyond the levels.
    double at(double level) const;
};

/// Where the integral starts in a simulation, unless the input before is known.
enum class PidStart { Middle, SteadyInput };

/// Stops integrating while the input is at a limit.
class Pid {
public:
    Pid() = default;
    explicit Pid(const PidGains& gains) : gains_(gains) {}
    Pid(const PidGains& gains, const SteadyInputs& steady, PidStart start)
        : gains_(gains), steady_(std::make_shared<const SteadyInputs>(steady)), start_(start) {}

    double step(double measured, double target, Interval limits);
    /// Before the first step: start from this input.
    void startBumpless(double input) { held_ = input; }
    /// For another plant, which is taken over at its steady input.
    void restart();
    /// After a step whose input was overridden: moves the integral so that it would have given that one.
    void backCalculate(double applied) { sum_ += applied - std::exchange(wanted_, applied); }
    const PidGains& gains() const { return gains_; }
    /// Requires that it was given them.
    const SteadyInputs& steadyInputs() const { return *steady_; }

    void serialize(Archive& archive);

private:
    PidGains gains_;
    std::shared_ptr<const SteadyInputs> steady_;
    PidStart start_ = PidStart::Middle;
    std::optional<double> held_;
    bool started_ = false;
    double lastMeasured_ = 0;
    double sum_ = 0;
    double slope_ = 0;
    double wanted_ = 0; ///< by the last step, before the limits
};

} // namespace dl
