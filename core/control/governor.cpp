#include "core/control/governor.h"

namespace dl {

void Governor::serialize(Archive& archive) {
    for (double* value : {&margin, &overshoot, &undershoot, &lag}) {
        archive.number(*value);
        archive.require(*value >= 0, "the governor");
    }
    archive.require(lag >= 1, "the governor");
}

double RunningGovernor::admitted(double target, const Governor& governor) const {
    const Interval resting = governor.resting();
    if (governor.undershoot > 0) {
        // Half the margin is room for the wrong way.
        const auto mostMove = [&](double room) {
            return (std::max(room, 0.0) + governor.margin / 2) / governor.undershoot;
        };
        target = Interval{laggedTarget_ - mostMove(resting.upper - laggedTarget_),
                          laggedTarget_ + mostMove(laggedTarget_ - resting.lower)}
                     .clamp(target);
    }
    const double offset = laggedReading_ - laggedTarget_;
    const Interval offsets{0, Governor::kMostOffset * governor.margin};
    const auto reachToward = [&](double room) { return room > 0 ? room / (1 + governor.overshoot) : room; };
    const auto [below, above] = std::minmax(laggedTarget_, laggedReading_);
    const double highest = below + reachToward(resting.upper - offsets.clamp(offset) - below);
    const double lowest = above - reachToward(above - resting.lower - offsets.clamp(-offset));
    // Where the two cross, the limit that the signal is heading for decides.
    return offset < 0 ? std::min(std::max(target, lowest), highest)
                      : std::max(std::min(target, highest), lowest);
}

Setpoint RunningGovernor::govern(Setpoint wanted, double reading, const Governor& governor) {
    if (!started_) {
        started_ = true;
        laggedReading_ = reading;
        laggedTarget_ = governor.resting().clamp(reading);
    }
    laggedReading_ += (reading - laggedReading_) / governor.lag;
    const Setpoint governed{admitted(wanted.target, governor), admitted(wanted.previewed, governor)};
    laggedTarget_ += (governed.previewed - laggedTarget_) / governor.lag;
    heldBack_ = governed.target - wanted.target;
    return governed;
}

void RunningGovernor::serialize(Archive& archive) {
    archive.flag(started_);
    for (double* value : {&laggedTarget_, &laggedReading_, &heldBack_}) {
        // Those of a run that diverged may have overflowed.
        archive.rawNumbers({value, 1});
    }
}

} // namespace dl
