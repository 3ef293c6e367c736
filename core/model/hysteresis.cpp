#include "core/model/hysteresis.h"

#include <algorithm>

namespace dl {

Hysteresis Hysteresis::times(double factor) const {
    return {factor * std::max(lag, 0.0), factor * std::max(jump, 0.0), std::clamp(share, 0.0, 1.0)};
}

double toleranceOf(const Hysteresis& hysteresis) {
    return (hysteresis.lag + hysteresis.jump) / 2;
}

double Valve::inputFor(const Hysteresis& hysteresis, double wanted) {
    if (!started_) {
        return wanted;
    }
    const auto& [lag, jump, share] = hysteresis;
    const double gap = wanted - position_;
    if (share <= kMostPartialShare) {
        return wanted + share * std::clamp(gap / (1 - share), -lag, lag);
    }
    meanGap_ += (gap - meanGap_) / kGapMemory;
    if (std::max(std::abs(gap), kLastingGapWeight * std::abs(meanGap_)) <= toleranceOf(hysteresis)) {
        return lastInput_;
    }
    meanGap_ = 0;
    return wanted + std::copysign(share * lag + (std::abs(gap) < kSureMove * jump ? kDetour * jump : 0), gap);
}

void Valve::serialize(Archive& archive) {
    archive.flag(started_);
    archive.number(position_);
    archive.number(lastInput_);
    archive.number(meanGap_);
}

void passThrough(const Hysteresis& hysteresis, std::span<double> inputs) {
    if (hysteresis.isNone()) {
        return;
    }
    Valve valve;
    for (double& input : inputs) {
        input = valve.move(hysteresis, input);
    }
}

} // namespace dl
