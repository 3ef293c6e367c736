#include "core/import/table/one_clock.h"

#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl::table {

std::vector<double> heldOnto(std::span<const double> clock, TimedValues signal) {
    if (std::ranges::equal(clock, signal.times)) {
        return {signal.values.begin(), signal.values.end()};
    }
    const std::vector<double> times = spreadTimes(signal.times);
    std::vector<std::pair<double, double>> samples;
    for (std::size_t row = 0; row < times.size(); ++row) {
        if (std::isfinite(times[row])) {
            samples.emplace_back(times[row], signal.values[row]);
        }
    }
    constexpr auto kTime = &std::pair<double, double>::first;
    std::ranges::stable_sort(samples, {}, kTime);

    // A logger that writes only changes comes unevenly, and its last value holds for good.
    const std::optional<TimeSteps> own = measureSteps(times);
    constexpr std::size_t kConvincingSamples = 20;
    const bool periodic = own && own->even && samples.size() >= kConvincingSamples;
    const double longestHold = periodic ? 1.5 * own->usual : INFINITY;
    const double step = measureSteps(clock).value_or(TimeSteps()).usual;
    const double slack = 0.49 * (periodic ? std::min(step, own->usual) : step);

    std::vector<double> held = spreadTimes(clock);
    for (double& entry : held) {
        const double now = entry;
        const auto after = std::ranges::upper_bound(samples, now + slack, {}, kTime);
        const bool known = after != samples.begin() && now - std::prev(after)->first <= longestHold;
        entry = known ? std::prev(after)->second : NAN;
    }
    return held;
}

std::vector<double> spreadTimes(std::span<const double> times) {
    std::vector<double> spread(times.begin(), times.end());
    double step = 0;
    for (std::size_t first = 0, next = 1; first < times.size(); first = next++) {
        while (next < times.size() && times[next] == times[first]) {
            ++next;
        }
        if (next < times.size() && times[next] > times[first]) {
            step = (times[next] - times[first]) / static_cast<double>(next - first);
        }
        for (std::size_t row = first + 1; row < next; ++row) {
            spread[row] += step * static_cast<double>(row - first);
        }
    }
    return spread;
}

} // namespace dl::table
