#include "core/control/monitors/response_monitor.h"

#include <utility>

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

void ResponseMonitor::followFall(double level, const LimitResponse& response, bool sameSide) {
    // The plant may be faster than its model.
    constexpr double kFaster = 1.5;
    const double fall =
        std::min(1.0, kFaster * expected_.lagRate) * std::max(0.0, lowestPossible_ - response.weakLevel);
    lowestPossible_ = sameSide ? std::max(level, lowestPossible_ - fall) : level;
    fallenFrom_ = sameSide ? fallenFrom_.value_or(lowestPossible_) : level;
    if (level >= *fallenFrom_ - expected_.largeError) {
        fallenFrom_.reset();
    }
}

void ResponseMonitor::step(double reading, double target, double demand) {
    constexpr double kNearLimit = 0.1;
    constexpr double kAtLimit = 0.005;
    constexpr double kBandsOffTarget = 4;
    // What a load that crept in long ago has taken is no longer owed.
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
    const double error = response.direction * (target - filtered_);
    const bool largeError = std::abs(error) > expected_.largeError;
    const bool atLimit = largeError ? nearLimit : room <= kAtLimit;
    const bool sameSide = std::exchange(side_, side) == side;
    followFall(level, response, sameSide);
    if (!atLimit || !sameSide || level > least_ + response.headway) {
        least_ = level;
        waited_ = 0;
    }
    least_ = std::min(least_, level);
    ++waited_;
    moved_ = moved_ && nearLimit;
    fellBack_ = fellBack_ && nearLimit && !largeError;

    // Good control keeps a live reading still too, but then near its target.
    const bool offTarget = error > kBandsOffTarget * expected_.stillBand;
    const bool weak = offTarget && level < response.weakLevel;
    const bool fallen = offTarget && fallenFrom_;
    // A small fall is that of a load, and beyond the record there may be an end stop.
    const bool mustMove = !fellBack_ && level < (moved_ ? response.recordedLevel : response.fullLevel);
    const bool still = mustMove && ((offTarget && sign * owed_ > expected_.changeToMove) ||
                                    sign * (*lagged_ - laggedAtChange_) > expected_.changeToShow);
    unanswered_ = atLimit && waited_ > response.patience && (weak || fallen || still) ? std::optional(limit)
                                                                                      : std::nullopt;
}

} // namespace dl
