#include "core/control/pass_meter.h"

#include <algorithm>
#include <cmath>

namespace dl {

std::optional<PassMeter::Pass> PassMeter::add(double target, double reading, bool urgent) {
    constexpr double kNearHighest = 0.004;
    constexpr double kLargestError = 0.5; ///< so that a wild reading decides nothing
    constexpr std::size_t kMostLongest = 1024;
    if (steps_ == 0 && lastLength_ == 0) {
        lastTarget_ = highestTarget_ = target;
    }
    errors_ += std::min(std::abs(reading - lastTarget_), kLargestError);
    ++steps_;
    const bool longEnough = steps_ >= shortest_;
    const bool returned = longEnough && target < lastTarget_ && lastTarget_ + kNearHighest >= highestTarget_;
    const bool overdue = steps_ >= longest_;
    const bool cut = (longEnough || urgent) && mostErrors_ > 0 && errors_ > mostErrors_ && !returned;
    targetMoved_ = targetMoved_ || target != lastTarget_;
    if (target > highestTarget_ + kNearHighest || (overdue && targetMoved_)) {
        kind_ = Kind::Novel;
    }
    highestTarget_ = overdue ? target : std::max(highestTarget_, target);
    lastTarget_ = target;
    if (!returned && !overdue && !cut) {
        return std::nullopt;
    }

    const Pass pass{errors_ / static_cast<double>(steps_),
                    cut && kind_ == Kind::Remainder ? Kind::Comparable : kind_, targetMoved_};
    if (overdue && targetMoved_ && longest_ < kMostLongest * shortest_) {
        longest_ *= 2;
    }
    if ((kind_ == Kind::Comparable && !cut) || steps_ > lastLength_) {
        lastLength_ = steps_;
    }
    if (pass.kind != Kind::Remainder) {
        mostErrors_ = 2 * pass.meanError * static_cast<double>(lastLength_);
    }
    kind_ = cut || (overdue && targetMoved_) ? Kind::Remainder : Kind::Comparable;
    targetMoved_ = false;
    errors_ = 0;
    steps_ = 0;
    return pass;
}

void PassMeter::transfer(Archive& archive) {
    for (std::size_t* count : {&longest_, &steps_, &lastLength_}) {
        archive.count(*count, kMaxCounter);
    }
    for (double* value : {&errors_, &mostErrors_, &lastTarget_, &highestTarget_}) {
        archive.number(*value);
    }
    archive.flag(targetMoved_);
    archive.choice(kind_, Kind::Novel);
}

} // namespace dl
