#include "core/control/response_monitor.h"

namespace dl {

void ResponseMonitor::followReading(double reading, double target, double input) {
    if (!started_) {
        started_ = true;
        lastReading_ = filtered_ = anchor_ = reading;
        laggedAtChange_ = lagged_.value_or(expected_.effectiveInputs.clamp(
            expected_.steadyInputAtZero + expected_.steadyInputSlope * reading));
        lagged_ = laggedAtChange_;
    }
    filtered_ += expected_.smoothing * (reading - filtered_);
    if (const double move = filtered_ - anchor_; std::abs(move) > expected_.stillBand) {
        // An input that follows a small drift from the target is making up for a load.
        if (const double error = target - filtered_;
            move * error < 0 && std::abs(error) <= expected_.largeError) {
            lagged_ = input;
        }
        anchor_ = filtered_;
        owed_ = 0;
        movedAtLimit_ = true;
    }
    if (reading != lastReading_) {
        lastReading_ = reading;
        laggedAtChange_ = *lagged_;
    }
}

void ResponseMonitor::step(double reading, double target, double demand) {
    constexpr double kNearLimit = 0.1;
    constexpr double kAtLimit = 0.005;
    // A load that creeps in keeps a live reading still too, so what is owed must fade.
    constexpr double kFading = 0.1; ///< in the time that the plant needs
    const Interval limits = expected_.limits;
    const double input = expected_.effectiveInputs.clamp(demand);
    followReading(reading, target, input);

    const std::size_t side = demand > limits.middle() ? 1 : 0;
    const double sign = side == 1 ? 1 : -1;
    const double limit = side == 1 ? limits.upper : limits.lower;
    const double room = sign * (limit - demand) / limits.width();
    const LimitResponse& response = expected_.atLimit[side];
    const double due = expected_.lagRate * (input - *lagged_);
    owed_ += due - kFading * owed_ / static_cast<double>(response.patience + 1);
    // A plant that does not settle never gets used to the limit.
    *lagged_ += expected_.settles || room > kNearLimit ? due : 0;

    const double level = response.direction * filtered_;
    if (room > kNearLimit || side_ != side || level > least_ + response.headway) {
        least_ = level;
        waited_ = 0;
    }
    movedAtLimit_ = movedAtLimit_ && room <= kNearLimit;
    side_ = side;
    least_ = std::min(least_, level);
    ++waited_;

    const double error = target - filtered_;
    const bool weak = level < response.weakLevel && response.direction * error > expected_.stillBand;
    const bool mayMove = level < response.fullLevel && (level < response.recordedLevel || !movedAtLimit_);
    const bool still = mayMove && (sign * owed_ > expected_.changeToMove ||
                                   sign * (*lagged_ - laggedAtChange_) > expected_.changeToShow);
    const bool atLimit = room <= (std::abs(error) > expected_.largeError ? kNearLimit : kAtLimit);
    unanswered_ =
        atLimit && waited_ > response.patience && (weak || still) ? std::optional(limit) : std::nullopt;
}

} // namespace dl
