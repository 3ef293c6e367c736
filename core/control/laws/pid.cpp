#include "core/control/laws/pid.h"

namespace dl {

void PidGains::serialize(Archive& archive) {
    for (double* value : {&proportional, &integral, &derivative}) {
        archive.number(*value);
    }
    if (archive.format() > 1) {
        archive.number(smoothing);
        archive.number(weight);
        archive.require(Interval{0, 1}.contains(smoothing), "the PID's filter");
    }
}

double SteadyInputs::at(double level) const {
    const auto segments = static_cast<double>(inputs.size() - 1);
    const double place =
        std::isnan(level) ? 0 : segments * (levels.clamp(level) - levels.lower) / levels.width();
    const double below = std::min(std::floor(place), segments - 1);
    const auto index = static_cast<std::size_t>(below);
    return std::lerp(inputs[index], inputs[index + 1], place - below);
}

void Pid::restart() {
    start_ = steady_ ? PidStart::SteadyInput : start_;
    held_.reset();
    started_ = false;
    slope_ = 0;
}

double Pid::step(double measured, double target, Interval limits) {
    if (!started_) {
        started_ = true;
        lastMeasured_ = measured;
        const double resting =
            start_ == PidStart::SteadyInput ? limits.clamp(steady_->at(measured)) : limits.middle();
        sum_ = held_.value_or(resting) + gains_.proportional * (1 - gains_.weight) * measured;
    }
    const double error = target - measured;
    const double increment = gains_.integral * error;
    slope_ = gains_.smoothing * slope_ + (1 - gains_.smoothing) * (measured - lastMeasured_);
    const double wanted = sum_ + increment + gains_.proportional * (gains_.weight * target - measured) -
                          gains_.derivative * slope_;
    const double input = limits.clamp(wanted);
    if (input == wanted || (wanted > input) != (increment > 0)) {
        sum_ += increment;
    }
    lastMeasured_ = measured;
    wanted_ = wanted;
    return input;
}

void Pid::serialize(Archive& archive) {
    archive.flag(started_);
    gains_.serialize(archive);
    archive.number(lastMeasured_);
    archive.number(sum_);
    if (archive.format() > 1) {
        archive.number(slope_);
    }
}

} // namespace dl
