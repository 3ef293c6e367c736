#include "core/control/actuator.h"

#include "core/model/linear/transfer_matrix.h"

namespace dl {

Actuator Actuator::inStepsOf(double rows) const {
    constexpr double kShortestCycle = 3;
    const double steps = static_cast<double>(cycle) / rows;
    return {rate * rows,
            rows > 1 && steps < kShortestCycle ? 0 : static_cast<std::size_t>(std::lround(steps)), twoSided,
            std::max<std::size_t>(1, std::lround(static_cast<double>(leastPulse) / rows))};
}

ActuatorLag::ActuatorLag(const Actuator& actuator, Interval limits)
    : lengths_{std::max(1.0, static_cast<double>(actuator.cycle)),
               Interval{1, 1e4}.clamp(std::round(limits.width() / 10 / actuator.rate))} {}

Complex ActuatorLag::responseAt(const Frequency& frequency) const {
    Complex response = 1;
    for (const double steps : lengths_) {
        if (steps > 1 && frequency.radians > 0) {
            response *= frequency.delay((steps - 1) / 2) * std::sin(steps * frequency.radians / 2) /
                        (steps * std::sin(frequency.radians / 2));
        }
    }
    return response;
}

Interval RunningActuator::reach(const Actuator& actuator, Interval limits) const {
    return lastDemand_ ? Interval{limits.clamp(*lastDemand_ - actuator.rate),
                                  limits.clamp(*lastDemand_ + actuator.rate)}
                       : limits;
}

double RunningActuator::apply(double demand, const Actuator& actuator, Interval limits,
                              const InputEffectCurve& effect) {
    if (actuator.isIdeal()) {
        return demand;
    }
    demand = reach(actuator, limits).clamp(demand);
    lastDemand_ = demand;
    if (!actuator.isRelay()) {
        return demand;
    }
    const double off = actuator.twoSided ? limits.clamp(0) : limits.lower;
    // A cycle's own pulses are long enough. This completes one that a restart would cut short.
    if (phase_ == 0 && stepsApplied_ > 0 && stepsApplied_ < actuator.leastPulse &&
        (lastApplied_ == off || lastApplied_ == limits.lower || lastApplied_ == limits.upper)) {
        return lastApplied_;
    }
    if (phase_ == 0 && demand != off && (demand < off) != opposing_) {
        opposing_ = !opposing_;
        owed_ = 0;
    }
    const double on = opposing_ ? limits.lower : limits.upper;
    const auto beyondOff = [&](double input) { return effect ? effect(input) - effect(off) : input - off; };
    const double duty = on == off ? 0 : Interval{0, 1}.clamp(beyondOff(demand) / beyondOff(on));
    return modulate(duty, actuator) ? on : off;
}

void RunningActuator::restart(std::optional<double> input) {
    lastDemand_ = input;
    phase_ = stepsOn_ = 0;
    opposing_ = false;
    owed_ = 0;
}

void RunningActuator::noteApplied(double input) {
    stepsApplied_ = input == lastApplied_ ? stepsApplied_ + 1 : 1;
    lastApplied_ = input;
}

bool RunningActuator::modulate(double duty, const Actuator& actuator) {
    const std::size_t least = actuator.leastPulse;
    const std::size_t left = actuator.cycle - phase_;
    // The steps from here until the next at which the pulse may end. It goes on if half of them are due.
    const std::size_t bound = left < 2 * least && (phase_ == 0 || left == least) ? left
                              : phase_ == 0                                      ? least
                                                                                 : 1;
    const bool mayEnd = phase_ == 0 || (phase_ >= least && left >= least);
    const bool on = stepsOn_ == phase_ &&
                    (!mayEnd || owed_ + duty * static_cast<double>(left) >= static_cast<double>(bound) / 2);
    owed_ += duty - (on ? 1 : 0);
    stepsOn_ += on ? 1 : 0;
    if (++phase_ >= actuator.cycle) {
        // What a whole cycle on or off could not make up for is dropped, or it would wind up.
        const double most = static_cast<double>(least) / 2;
        owed_ = stepsOn_ == phase_ ? std::min(owed_, most) : stepsOn_ == 0 ? std::max(owed_, -most) : owed_;
        phase_ = stepsOn_ = 0;
    }
    return on;
}

void RunningActuator::serialize(Archive& archive) {
    if (archive.present(lastDemand_.has_value())) {
        archive.number(lastDemand_ ? *lastDemand_ : lastDemand_.emplace());
    }
    archive.count(phase_, kMaxCounter);
    archive.count(stepsOn_, phase_);
    archive.flag(opposing_);
    archive.number(owed_);
    if (archive.format() > 6) {
        archive.number(lastApplied_);
        archive.count(stepsApplied_, kMaxCounter);
    }
}

} // namespace dl
