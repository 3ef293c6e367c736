#include "core/control/monitors/pass_meter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dl {

void PassMeter::watchForCycle(bool leavesHighest) {
    const bool repeated = stepsToRepeat_ > 0;
    stepsToRepeat_ -= repeated && targetMoved_ ? 1 : 0;
    if (++sinceHighest_ >= shortest_ && leavesHighest) {
        // A period need not be a whole number of steps.
        if (sinceHighest_ + 1 >= lastCycle_ && sinceHighest_ <= lastCycle_ + 1) {
            stepsToRepeat_ = kShortestToRepeat * shortest_ + 2 * sinceHighest_;
        }
        lastCycle_ = std::exchange(sinceHighest_, 0);
    }
    if (repeated != (stepsToRepeat_ > 0)) {
        kind_ = Kind::Novel;
    }
}

std::optional<PassMeter::Pass> PassMeter::add(double target, double reading, bool urgent) {
    constexpr double kNearHighest = 0.004;
    constexpr double kLargestError = 0.5; ///< so that a wild reading decides nothing
    constexpr std::size_t kMostLongest = 1024;
    constexpr std::size_t kShortestInFixedPass = 6;
    if (steps_ == 0 && lastLength_ == 0) {
        lastTarget_ = highestTarget_ = target;
    }
    errors_ += std::min(std::abs(reading - lastTarget_), kLargestError);
    ++steps_;
    const bool longEnough = steps_ >= shortest_;
    const bool leavesHighest = target < lastTarget_ && lastTarget_ + kNearHighest >= highestTarget_;
    watchForCycle(leavesHighest);
    const bool repeats = stepsToRepeat_ > 0;
    const bool returned = repeats ? longEnough && leavesHighest : steps_ >= kShortestInFixedPass * shortest_;
    const bool overdue = repeats && steps_ >= longest_;
    const bool cut = (longEnough || urgent) && mostErrors_ > 0 && errors_ > mostErrors_ && !returned;
    targetMoved_ = targetMoved_ || target != lastTarget_;
    if ((repeats && target > highestTarget_ + kNearHighest) || (overdue && targetMoved_)) {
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
    kind_ = (cut && repeats) || (overdue && targetMoved_) ? Kind::Remainder : Kind::Comparable;
    targetMoved_ = false;
    errors_ = 0;
    steps_ = 0;
    return pass;
}

void PassMeter::serialize(Archive& archive) {
    for (std::size_t* count :
         {&longest_, &stepsToRepeat_, &sinceHighest_, &lastCycle_, &steps_, &lastLength_}) {
        archive.count(*count, kMaxCounter);
    }
    for (double* value : {&errors_, &mostErrors_, &lastTarget_, &highestTarget_}) {
        archive.number(*value);
    }
    archive.flag(targetMoved_);
    archive.choice(kind_, Kind::Novel);
}

} // namespace dl
