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

// The standard form, in which engineers type and read a PID, is
//
//   u = Kp · (b·r − y + (r − y)/(Ti s) − Td s/(Tf s + 1) · y)
//
// Pid takes s as the backward difference. The conversions below count time in steps.

struct StandardPid {
    double gain = 0;
    double integralTime = 0; ///< 0: no integral action
    double derivativeTime = 0;
    double filterTime = 0;
    double weight = 1;
};

inline StandardPid standardFormOf(const PidGains& gains) {
    return {gains.proportional, gains.integral != 0 ? gains.proportional / gains.integral : 0,
            gains.derivative != 0 ? gains.derivative / gains.proportional : 0,
            gains.smoothing / (1 - gains.smoothing), gains.weight};
}

inline PidGains cachedPidGains(const StandardPid& pid) {
    return {pid.gain, pid.integralTime > 0 ? pid.gain / pid.integralTime : 0, pid.gain * pid.derivativeTime,
            pid.filterTime / (pid.filterTime + 1), pid.weight};
}

/// The part of a StandardPid that the user has fixed.
struct GivenPid {
    std::optional<double> gain;
    std::optional<double> integralTime;
    std::optional<double> derivativeTime;
    std::optional<double> filterTime;
    std::optional<double> weight;

    bool operator==(const GivenPid&) const = default;

    /// Whether nothing is left to tune.
    bool isWhole() const {
        return gain && integralTime && derivativeTime && weight && (filterTime || *derivativeTime == 0);
    }

    PidGains imposedOn(const PidGains& tuned) const {
        if (*this == GivenPid()) {
            return tuned;
        }
        const StandardPid free = standardFormOf(tuned);
        // A slower filter would take away the derivative action that was asked for.
        const double filter = std::min(free.filterTime, derivativeTime.value_or(INFINITY));
        return cachedPidGains({gain.value_or(free.gain), integralTime.value_or(free.integralTime),
                               derivativeTime.value_or(free.derivativeTime), filterTime.value_or(filter),
                               weight.value_or(free.weight)});
    }
};

} // namespace dl
