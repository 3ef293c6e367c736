#include "core/control/response_monitor.h"

namespace dl {

void ResponseMonitor::followReading(double reading, double target) {
    if (!started_) {
        started_ = true;
        lastReading_ = filtered_ = anchor_ = reading;
        laggedAtChange_ = lagged_.value_or(expected_.effectiveInputs.clamp(
            expected_.steadyInputAtZero + expected_.steadyInputSlope * reading));
        lagged_ = laggedAtChange_;
    }
    filtered_ += expected_.smoothing * (reading - filtered_);
    if (const double move = filtered_ - anchor_; std::abs(move) > expected_.stillBand) {
        moved_ = true;
        fellBack_ = fellBack_ || move * (target - filtered_) < 0;
        anchor_ = filtered_;
        owed_ = 0;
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
    followReading(reading, target);

    const Interval limits = expected_.limits;
    const std::size_t side = demand > limits.middle() ? 1 : 0;
    const double sign = side == 1 ? 1 : -1;
    const double limit = side == 1 ? limits.upper : limits.lower;
    const double room = sign * (limit - demand) / limits.width();
    const bool nearLimit = room <= kNearLimit;
    const LimitResponse& response = expected_.atLimit[side];
    const double due = expected_.lagRate * (expected_.effectiveInputs.clamp(demand) - *lagged_);
    owed_ += due - kFading * owed_ / static_cast<double>(response.patience + 1);
    // A plant that does not settle never gets used to the limit.
    *lagged_ += expected_.settles || !nearLimit ? due : 0;

    const double level = response.direction * filtered_;
    if (!nearLimit || side_ != side || level > least_ + response.headway) {
        least_ = level;
        waited_ = 0;
    }
    side_ = side;
    least_ = std::min(least_, level);
    ++waited_;

    const double error = target - filtered_;
    const bool largeError = std::abs(error) > expected_.largeError;
    moved_ = moved_ && nearLimit;
    fellBack_ = fellBack_ && nearLimit && !largeError;
    const bool weak = level < response.weakLevel && response.direction * error > expected_.stillBand;
    // A small fall is that of a load, and beyond the record there may be an end stop.
    const bool mustMove = !fellBack_ && level < (moved_ ? response.recordedLevel : response.fullLevel);
    const bool still = mustMove && (sign * owed_ > expected_.changeToMove ||
                                    sign * (*lagged_ - laggedAtChange_) > expected_.changeToShow);
    const bool atLimit = largeError ? nearLimit : room <= kAtLimit;
    unanswered_ =
        atLimit && waited_ > response.patience && (weak || still) ? std::optional(limit) : std::nullopt;
}

} // namespace dl
