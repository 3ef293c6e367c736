#include "core/import/rows/sparse_columns.h"

#include "core/import/repair/bridging.h"
#include "core/import/signal_steps.h"

#include <algorithm>
#include <cmath>

namespace dl::importing {
namespace {

double timeOfRow(std::span<const double> times, std::size_t row) {
    return times.empty() ? static_cast<double>(row) : times[row];
}

/// How the values of a column lie between its empty cells.
struct Spacing {
    std::size_t values = 0;
    std::vector<double> stepsAcrossHoles;

    explicit Spacing(std::span<const double> column) {
        std::size_t latest = 0;
        for (std::size_t row = 0; row < column.size(); ++row) {
            if (std::isfinite(column[row])) {
                if (values++ > 0 && row > latest + 1) {
                    stepsAcrossHoles.push_back(std::abs(column[row] - column[latest]));
                }
                latest = row;
            }
        }
    }
};

/// A coarse sensor that never repeats itself, and goes on after a hole with its next digit, was left out for
/// not having changed.
bool skipsRepeats(std::span<const double> values, const Spacing& spacing) {
    constexpr std::size_t kConvincingHoles = 5;
    if (spacing.stepsAcrossHoles.size() < kConvincingHoles || !neverRepeats(values)) {
        return false;
    }
    const double digit = quantileOf(sizesOfChanges(values), 0);
    return quantileOf(spacing.stepsAcrossHoles, 0.25) <= 1.5 * digit;
}

} // namespace

Logging loggingOf(std::span<const double> values, std::span<const double> times) {
    const Spacing spacing(values);
    if (spacing.stepsAcrossHoles.empty()) {
        return Logging::EveryRow;
    }
    if (skipsRepeats(values, spacing)) {
        return Logging::OnChange;
    }
    if (2 * spacing.stepsAcrossHoles.size() < spacing.values - 1) {
        return Logging::EveryRow;
    }
    constexpr std::size_t kConvincingValues = 20;
    const bool periodic = spacing.values >= kConvincingValues && isSteady(intervalsOf(values, times));
    return periodic ? Logging::Periodic : Logging::OnChange;
}

bool neverRepeats(std::span<const double> values) {
    // A logger writes the value again when it restarts.
    return 100 * (sizesOfChanges(values).size() + 1) >= 97 * withoutGaps(values).size();
}

std::vector<double> intervalsOf(std::span<const double> values, std::span<const double> times) {
    std::vector<double> intervals;
    double previous = NAN;
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (const double now = timeOfRow(times, row); std::isfinite(values[row]) && std::isfinite(now)) {
            if (now > previous && std::isfinite(now - previous)) {
                intervals.push_back(now - previous);
            }
            previous = now;
        }
    }
    return intervals;
}

bool isSteady(std::span<const double> intervals) {
    const double median = quantileOf({intervals.begin(), intervals.end()}, 0.5);
    const auto isUsual = [median](double interval) { return std::abs(interval - median) <= median / 4; };
    return !intervals.empty() && 4 * std::ranges::count_if(intervals, isUsual) >= 3 * std::ssize(intervals);
}

std::vector<double> heldDown(const Column& column, std::span<const double> times, Logging logging) {
    std::vector<double> held = column.values;
    if (logging == Logging::EveryRow) {
        return held;
    }
    const double step = logging == Logging::Periodic ? quantileOf(intervalsOf(held, times), 0.5) : INFINITY;
    for (std::size_t row = 0, next = 1; row < held.size(); row = next++) {
        while (next < held.size() && std::isnan(held[next]) &&
               !std::ranges::binary_search(column.outages, next)) {
            ++next;
        }
        const double since = timeOfRow(times, row);
        const double silence = timeOfRow(times, std::min(next, held.size() - 1)) - since;
        const double longest = silence > (kLongestBridge + 1.5) * step ? 1.5 * step : INFINITY;
        for (std::size_t empty = row + 1; empty < next && !(timeOfRow(times, empty) - since > longest);
             ++empty) {
            held[empty] = held[row];
        }
    }
    return held;
}

std::span<const double> timesOf(const Column& column, const Table& table) {
    const std::optional<std::size_t> clock = column.clock ? column.clock : table.timeColumn;
    const bool timed = clock && table.columns[*clock].values.size() == column.values.size();
    return timed ? table.columns[*clock].values : std::span<const double>();
}

std::vector<std::size_t> rowsAtEvenSteps(std::span<const double> times, double step, std::size_t most) {
    constexpr double kLongestPause = 50;
    std::vector<std::size_t> rows;
    double clock = 0.51;
    for (std::size_t row = 0; row + 1 < times.size() && rows.size() < most; ++row) {
        const double steps = (times[row + 1] - times[row]) / step;
        clock += steps > 0 ? std::min(steps, kLongestPause) : 0;
        while (clock >= static_cast<double>(rows.size() + 1)) {
            rows.push_back(row);
        }
    }
    return rows;
}

} // namespace dl::importing
