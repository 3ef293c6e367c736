#include "core/control/monitors/signal_conditioner.h"

namespace dl {
namespace {

double wholeTurnsIn(double difference, double period) {
    return period * std::floor(difference / period + 0.5);
}

/// Whether an angle of that period, signed or not, can have this value.
bool isWithinOneTurn(double value, double period) {
    // π may have been rounded up.
    return Interval{-0.501 * period, 1.002 * period}.contains(value);
}

} // namespace

SignalConditioner::SignalConditioner(std::vector<SignalBounds> bounds, std::size_t tracked)
    : bounds_(std::move(bounds)), tracked_(tracked), countsTurns_(!bounds_[tracked].isAngle()) {}

void SignalConditioner::noteTurns(double value) {
    countsTurns_ = countsTurns_ || !isWithinOneTurn(value, bounds_[tracked_].wrapPeriod);
}

Continuity SignalConditioner::take(State& values, Outliers outliers) {
    bool leapt = false;
    bool wild = false;
    heldSignal_.reset();
    for (std::size_t index = 0; index < values.size(); ++index) {
        const auto& [range, largestStep, period] = bounds_[index];
        double& value = values[index];
        const double given = value;
        if (period > 0 && taken_ > 0) {
            value += wholeTurnsIn(last_[index] - value, period);
        } else if (bounds_[index].isAngle() && isWithinOneTurn(value, period) && !range.contains(value)) {
            value += wholeTurnsIn(range.middle() - value, period);
            targetTurns_ = index == tracked_ ? value - given : targetTurns_;
        }
        if (taken_ == 0 || outliers == Outliers::Pass || std::abs(value - last_[index]) <= largestStep) {
            noteTurns(index == tracked_ ? given : 0);
            continue;
        }
        leapt = true;
        if (!Interval{range.at(-kRangeMargin), range.at(1 + kRangeMargin)}.contains(value)) {
            wild = true;
            // What lasts is a real change.
            if (held_ < kMostHeld) {
                value = last_[index];
                heldSignal_ = index;
            }
        }
    }
    held_ = wild ? held_ + 1 : 0;
    last_ = values;
    ++taken_;
    return !leapt                     ? Continuity::Continuous
           : heldSignal_              ? Continuity::Held
           : taken_ <= kFirstReadings ? Continuity::FalseStart
                                      : Continuity::Leapt;
}

void SignalConditioner::noteTargets(Interval targets) {
    noteTurns(targets.lower);
    noteTurns(targets.upper);
}

double SignalConditioner::nearTo(double later, double present) const {
    return countsTurns_ ? later : later + wholeTurnsIn(present - later, bounds_[tracked_].wrapPeriod);
}

Setpoint SignalConditioner::shortWayTo(Setpoint setpoint) {
    // A little more than half a turn, so that noise cannot flip the choice.
    constexpr double kLongestWay = 0.51;
    const double period = bounds_[tracked_].wrapPeriod;
    noteTurns(setpoint.target);
    if (!countsTurns_ && tracked_ < last_.size()) {
        const double way = last_[tracked_] - setpoint.target;
        targetTurns_ =
            std::abs(way - targetTurns_) > kLongestWay * period ? wholeTurnsIn(way, period) : targetTurns_;
    }
    return targetTurns_ == 0 ? setpoint
                             : Setpoint{setpoint.target + targetTurns_, setpoint.previewed + targetTurns_};
}

} // namespace dl
