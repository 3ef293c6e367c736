#include "core/import/rows/logging_style.h"

#include "core/import/signal_steps.h"
#include "core/numeric/training_data.h"

namespace dl::importing {
namespace {

bool ticksEvenly(std::span<const double> times) {
    const std::vector<double> steps = intervalsOf(times, times);
    const double usual = quantileOf(steps, 0.5);
    const auto count = [&](double least, double most) {
        return std::ranges::count_if(
            steps, [&](double step) { return step >= least * usual && step <= most * usual; });
    };
    // Rows in between, where another signal changed, must not pass for whole steps.
    return 100 * count(0.85, 1.15) >= 95 * std::ssize(steps) && 200 * count(0, 0.75) <= std::ssize(steps);
}

/// Whether full rows on an uneven clock are written only when something has changed: a coarse first state or
/// another signal then moves in every row.
bool rowsComeOnChange(std::span<const Column* const> signals, std::span<const double> times) {
    std::size_t repeats = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
        const auto stays = [row](const Column* signal) {
            return signal->values[row] == signal->values[row - 1];
        };
        repeats += std::ranges::all_of(signals, stays) ? 1 : 0;
    }
    if (times.size() <= kMinSamples || 20 * repeats > times.size()) {
        return false;
    }
    // A steady ramp moves by equal steps too, but never turns back.
    const std::vector<double> known = withoutGaps(signals.front()->values);
    const bool isRamp = std::ranges::is_sorted(known) || std::ranges::is_sorted(known, std::greater());
    return shareOfLeastChanges(sizesOfChanges(known)) > 0.5 &&
           !(isRamp && isSteady(intervalsOf(times, times)));
}

/// Also where it is changed at regular times, or never after the first row.
bool isWrittenOnlyWhenSet(std::span<const double> input, std::span<const Logging> signals) {
    if (allFinite(input)) {
        return false;
    }
    const bool skipsRows =
        signals.back() != Logging::EveryRow || std::ranges::count(signals, Logging::OnChange) > 0;
    return skipsRows ? neverRepeats(input) : std::isfinite(input.front()) && withoutGaps(input).size() == 1;
}

} // namespace

LoggingStyle loggingStyleOf(std::span<const Column* const> signals, std::span<const double> times) {
    LoggingStyle style;
    for (const Column* signal : signals) {
        style.signals.push_back(loggingOf(signal->values, times));
    }
    const std::vector<double>& state = signals.front()->values;
    const std::vector<double>& input = signals.back()->values;
    const std::vector<double> intervals = intervalsOf(state, times);
    // A clock that never advances is refused later.
    style.evenClock = intervals.empty() || ticksEvenly(times);
    style.inputInTurns =
        style.signals.back() == Logging::Periodic &&
        std::abs(quantileOf(intervalsOf(input, times), 0.5) / quantileOf(intervals, 0.5) - 1) < 0.25;
    if (!style.inputInTurns && isWrittenOnlyWhenSet(input, style.signals)) {
        style.signals.back() = Logging::OnChange;
    }
    Logging& first = style.signals.front();
    if (first == Logging::EveryRow && !style.evenClock) {
        const bool sharesRows =
            !allFinite(state) && std::ranges::count(style.signals, Logging::EveryRow) < std::ssize(signals);
        if (sharesRows) {
            first = isSteady(intervals) ? Logging::Periodic : Logging::OnChange;
        } else if (rowsComeOnChange(signals, times)) {
            first = Logging::OnChange;
        }
    }
    return style;
}

} // namespace dl::importing
