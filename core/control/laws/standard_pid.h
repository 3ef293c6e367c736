// A PID in the standard form in which engineers type and read it:
//
//   u = Kp · (b·r − y + (r − y)/(Ti s) − Td s/(Tf s + 1) · y)
//
// Pid takes s as the backward difference. The conversions here count time in steps.
#pragma once

#include "core/control/laws/pid.h"

namespace dl {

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

inline PidGains pidGainsOf(const StandardPid& pid) {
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
        return pidGainsOf({gain.value_or(free.gain), integralTime.value_or(free.integralTime),
                           derivativeTime.value_or(free.derivativeTime), filterTime.value_or(filter),
                           weight.value_or(free.weight)});
    }
};

} // namespace dl
