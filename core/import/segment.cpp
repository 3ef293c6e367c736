#include "core/import/segment.h"

#include "core/import/table/one_clock.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl::importing {
namespace {

/// The mean of the held input from `from`, which lies in the step of `row`, to `to`.
double heldMean(const std::vector<double>& times, const std::vector<double>& input, std::size_t row,
                double from, double to) {
    // Summing the changes leaves a constant input exact.
    double mean = input[row];
    for (++row; row < times.size() && times[row] < to; ++row) {
        mean += (input[row] - input[row - 1]) * (to - times[row]) / (to - from);
    }
    return mean;
}

} // namespace

bool Segment::isBridged(std::size_t row) const {
    return std::ranges::binary_search(bridged, row);
}

Segment Segment::slice(std::size_t begin, std::size_t end) const {
    const auto part = [&](const std::vector<double>& values) {
        return values.empty() ? values : std::vector(values.begin() + begin, values.begin() + end);
    };
    Segment result{.time = part(time), .input = part(input)};
    std::ranges::transform(states, std::back_inserter(result.states), part);
    std::ranges::transform(disturbances, std::back_inserter(result.disturbances), part);
    for (auto row = std::ranges::lower_bound(bridged, begin); row != bridged.end() && *row < end; ++row) {
        result.bridged.push_back(*row - begin);
    }
    return result;
}

Segment resampled(const Segment& segment, double step) {
    assert(std::ranges::is_sorted(segment.time));
    std::vector<double> elapsed = segment.time;
    for (double& time : elapsed) {
        time -= segment.time.front();
    }
    const std::vector<double> times = table::spreadTimes(elapsed);
    const double slack = 1e-9 * step;
    Segment result;
    result.states.resize(segment.states.size());
    result.disturbances.resize(segment.disturbances.size());
    std::size_t row = 0;
    for (std::size_t count = 0; static_cast<double>(count) * step <= times.back() + slack; ++count) {
        const double now = static_cast<double>(count) * step;
        while (row + 1 < times.size() && times[row + 1] <= now + slack) {
            ++row;
        }
        const bool between = row + 1 < times.size() && now > times[row] + slack;
        const double share = between ? (now - times[row]) / (times[row + 1] - times[row]) : 0;
        if (segment.isBridged(row) || (between && segment.isBridged(row + 1))) {
            result.bridged.push_back(count);
        }
        for (std::size_t state = 0; state < segment.states.size(); ++state) {
            const std::vector<double>& values = segment.states[state];
            result.states[state].push_back(std::lerp(values[row], values[between ? row + 1 : row], share));
        }
        result.input.push_back(heldMean(times, segment.input, row, now, now + step - slack));
        for (std::size_t index = 0; index < segment.disturbances.size(); ++index) {
            result.disturbances[index].push_back(
                heldMean(times, segment.disturbances[index], row, now, now + step - slack));
        }
    }
    return result;
}

Segment afterRest(const Segment& segment, double input, std::size_t rows) {
    Segment result = segment;
    result.time.clear();
    result.input.insert(result.input.begin(), rows, input);
    for (std::vector<std::vector<double>>* group : {&result.states, &result.disturbances}) {
        for (std::vector<double>& values : *group) {
            const double first = values.front();
            values.insert(values.begin(), rows, first);
        }
    }
    for (std::size_t& row : result.bridged) {
        row += rows;
    }
    return result;
}

Segment thinned(const Segment& segment, std::size_t every) {
    Segment result;
    result.states.resize(segment.states.size());
    result.disturbances.resize(segment.disturbances.size());
    for (std::size_t row = 0; row < segment.rows();) {
        const std::size_t count = std::min(every, segment.rows() - row);
        const auto meanOf = [&](const std::vector<double>& values) {
            const auto first = values.begin() + row;
            return std::accumulate(first, first + count, 0.0) / static_cast<double>(count);
        };
        if (segment.isBridged(row)) {
            result.bridged.push_back(result.rows());
        }
        result.input.push_back(meanOf(segment.input));
        for (std::size_t index = 0; index < segment.disturbances.size(); ++index) {
            result.disturbances[index].push_back(meanOf(segment.disturbances[index]));
        }
        for (std::size_t state = 0; state < segment.states.size(); ++state) {
            result.states[state].push_back(segment.states[state][row]);
        }
        row += count;
    }
    return result;
}

Segment withHistory(const Segment& segment, std::size_t lags, bool velocity, double step) {
    const std::size_t past = std::max<std::size_t>(lags, velocity ? 1 : 0);
    if (segment.rows() <= past) {
        return {};
    }
    Segment result = segment.slice(past, segment.rows());
    // A row is made up as long as its past is.
    result.bridged.clear();
    for (std::size_t row = past; row < segment.rows(); ++row) {
        const auto earliest = std::ranges::lower_bound(segment.bridged, row - past);
        if (earliest != segment.bridged.end() && *earliest <= row) {
            result.bridged.push_back(row - past);
        }
    }
    for (std::size_t lag = 1; lag <= lags; ++lag) {
        for (const std::vector<double>& values : segment.states) {
            result.states.emplace_back(values.begin() + (past - lag), values.end() - lag);
        }
    }
    if (velocity) {
        for (const std::vector<double>& values : segment.states) {
            std::vector<double>& rates = result.states.emplace_back();
            for (std::size_t row = past; row < values.size(); ++row) {
                rates.push_back((values[row] - values[row - 1]) / step);
            }
        }
    }
    return result;
}

} // namespace dl::importing
