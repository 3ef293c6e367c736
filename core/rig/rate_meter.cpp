#include "core/rig/rate_meter.h"

#include "core/base/text.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace dl {

std::optional<std::string> otherRateWarning(double period, double expected) {
    constexpr double kTolerance = 0.1;
    if (expected == 0 || std::abs(period / expected - 1) <= kTolerance) {
        return std::nullopt;
    }
    return "The rig's sample rate differs from the record's: its period is " + roundedText(period) +
           " s, not " + roundedText(expected) +
           " s. The controller and its verdict hold only at the record's sample rate.";
}

std::size_t RateMeter::take(std::size_t lines, double now, double known) {
    // Less than this is the jitter of a busy computer, whatever the period.
    constexpr double kLeastGap = 0.2;
    std::size_t lost = 0;
    if (const double usual = known > 0     ? known
                             : isSettled() ? *period_
                                           : 0;
        usual > 0 && !arrivals_.empty()) {
        const double gap = now - arrivals_.back().time - static_cast<double>(lines) * usual;
        lost = gap > std::max(known > 0 ? 0 : kLeastGap, 0.75 * usual) ? std::lround(gap / usual) : 0;
    }
    arrivals_.push_back({now, lines + (arrivals_.empty() ? 0 : arrivals_.back().lines)});
    if (arrivals_.size() > kRemembered) {
        arrivals_.pop_front();
    }
    std::vector<double> slopes;
    const std::size_t lag = std::clamp<std::size_t>(arrivals_.size() / 4, 1, kLag);
    for (std::size_t last = lag; last < arrivals_.size(); ++last) {
        const Mark& first = arrivals_[last - lag];
        slopes.push_back((arrivals_[last].time - first.time) /
                         static_cast<double>(arrivals_[last].lines - first.lines));
    }
    if (!slopes.empty()) {
        std::ranges::nth_element(slopes, slopes.begin() + slopes.size() / 2);
        period_ = slopes[slopes.size() / 2];
    }
    return lost;
}

} // namespace dl
