// What lies between the input that a law demands and the one that is applied, in physical units:
//
//   demand → rate limit → relay → input
#pragma once

#include "core/base/archive.h"

#include <complex>
#include <functional>
#include <optional>

namespace dl {

struct Frequency;

struct Actuator {
    double rate = INFINITY;     ///< the most that the input may change in a step
    std::size_t cycle = 0;      ///< the steps in which a relay turns on and off once; 0 where there is none
    bool twoSided = false;      ///< whether a second actuator gives the negative inputs, so that 0 is off
    std::size_t leastPulse = 1; ///< the fewest steps for which a relay stays on, or off; at most its cycle

    bool isRelay() const { return cycle > 0; }
    /// Whether the input is always the demand.
    bool isIdeal() const { return !isRelay() && std::isinf(rate); }
    /// For a trial in steps of several rows. A cycle too short for those averages out.
    Actuator inStepsOf(double rows) const;

    bool operator==(const Actuator&) const = default;
};

/// An actuator for small signals. A relay spreads a demand over its cycle, and a rate limit turns a step into
/// a ramp, so each is a moving average. The ramp is that of a tenth of the input's range.
class ActuatorLag {
public:
    ActuatorLag(const Actuator& actuator, Interval limits);

    std::complex<double> responseAt(const Frequency& frequency) const;
    /// The most steps by which it holds a demand back.
    double longestDelay() const { return lengths_[0] + lengths_[1] - 2; }

private:
    std::array<double, 2> lengths_;
};

/// What an input does to the plant, up to a factor and an offset. It must rise.
using InputEffectCurve = std::function<double(double input)>;

class RunningActuator {
public:
    /// The inputs that the next step can have, before any relay.
    Interval reach(const Actuator& actuator, Interval limits) const;
    /// Once a step, for a demand within the limits. A relay gives one pulse a cycle, which lasts until the
    /// effect that was demanded has been delivered. What one cycle gives too much or too little, the next
    /// makes up for, so a demand too small for the least pulse skips cycles. An empty `effect` is the input
    /// itself.
    double apply(double demand, const Actuator& actuator, Interval limits,
                 const InputEffectCurve& effect = {});

    /// The last demand as the rate limit let it through; nothing before the first step.
    std::optional<double> lastDemand() const { return lastDemand_; }
    /// Begins a new cycle, from that input if it is known. A relay first completes its least pulse.
    void restart(std::optional<double> input = {});
    /// Once a step: the input that the plant really got.
    void noteApplied(double input);

    void serialize(Archive& archive);

private:
    /// Whether the relay is on in this step, for a duty from 0 to 1.
    bool modulate(double duty, const Actuator& actuator);

    std::optional<double> lastDemand_;
    std::size_t phase_ = 0;   ///< the steps of this cycle so far
    std::size_t stepsOn_ = 0; ///< of those
    bool opposing_ = false;   ///< which actuator this cycle belongs to
    double owed_ = 0;         ///< the steps on that were demanded, less those that were given
    double lastApplied_ = 0;
    std::size_t stepsApplied_ = 0; ///< of that input, in a row
};

} // namespace dl
