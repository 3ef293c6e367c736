#include "core/import/repair/unwrapping.h"

#include "core/base/state.h"
#include "core/base/text.h"
#include "core/import/signal_steps.h"

#include <numbers>

namespace dl::importing {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;

/// In rising order, the periods whose signed or unsigned range holds the values and is more than half full.
std::vector<double> periodsThatFit(std::span<const double> values) {
    std::vector<double> periods{kFullTurn, 360};
    if (std::ranges::all_of(values, [](double value) { return value == std::floor(value); })) {
        constexpr int kFewestBits = 8;
        constexpr int kMostBits = 32;
        for (int bits = kFewestBits; bits <= kMostBits; ++bits) {
            periods.push_back(std::ldexp(1.0, bits));
        }
    }
    const Interval range = rangeOf(values);
    std::erase_if(periods, [range](double period) {
        // π may have been rounded up.
        const double half = 0.501 * period;
        const bool fits =
            range.lower >= 0 ? range.upper <= 2 * half : std::max(-range.lower, range.upper) <= half;
        return !fits || range.width() <= period / 2;
    });
    std::ranges::sort(periods);
    return periods;
}

/// A change of the signal, the short way round.
struct Turn {
    double size = 0;
    bool wraps = false;
};

std::vector<Turn> turnsOf(std::span<const double> values, double period) {
    std::vector<Turn> turns;
    for (std::size_t row = 1; row < values.size(); ++row) {
        if (const double step = values[row] - values[row - 1]; step != 0) {
            turns.push_back({std::remainder(step, period), std::abs(step) > period / 2});
        }
    }
    return turns;
}

/// Whether nearly each wrap is a step like the ones around it.
bool wrapsKeepThePace(std::span<const Turn> turns, double usualStep) {
    std::size_t wraps = 0;
    std::size_t abrupt = 0;
    for (std::size_t index = 0; index < turns.size(); ++index) {
        if (!turns[index].wraps) {
            continue;
        }
        constexpr std::size_t kNeighbours = 2;
        double pace = usualStep;
        const std::size_t end = std::min(index + kNeighbours + 1, turns.size());
        for (std::size_t near = index - std::min(index, kNeighbours); near < end; ++near) {
            pace = turns[near].wraps ? pace : std::max(pace, std::abs(turns[near].size));
        }
        ++wraps;
        abrupt += std::abs(turns[index].size) > 4 * pace ? 1 : 0;
    }
    return wraps > 0 && 5 * abrupt <= wraps;
}

/// Whether the unwrapped signal goes somewhere. Of a relay between the two ends only its noise is left.
bool travels(std::span<const Turn> turns) {
    double position = 0;
    double sum = 0;
    double squares = 0;
    double squaredSteps = 0;
    for (const Turn& turn : turns) {
        position += turn.size;
        sum += position;
        squares += position * position;
        squaredSteps += turn.size * turn.size;
    }
    return squares - sum * sum / static_cast<double>(turns.size()) > 3 * squaredSteps;
}

bool wrapsAt(std::span<const double> values, double period) {
    constexpr std::size_t kFewestSteps = 15;
    const std::vector<Turn> turns = turnsOf(values, period);
    std::vector<double> steps;
    for (const Turn& turn : turns) {
        if (!turn.wraps) {
            steps.push_back(std::abs(turn.size));
        }
    }
    const double usualStep = quantileOf(steps, 0.5);
    // A signal that rests and then leaps is set, and does not turn.
    const bool leaps = 2 * turns.size() < values.size() && usualStep > period / 16;
    // A step of nearly half the period may have gone either way.
    const auto ambiguous = static_cast<std::size_t>(std::ranges::count_if(
        turns, [period](const Turn& turn) { return std::abs(turn.size) > 0.4 * period; }));
    return steps.size() >= kFewestSteps && !leaps && 10 * ambiguous <= turns.size() - steps.size() &&
           wrapsKeepThePace(turns, usualStep) && travels(turns);
}

Wraps addWholeTurns(std::vector<double>& values, std::span<const std::size_t> breaks, double period) {
    // An unsigned value just below the period stands for a small negative one.
    const auto offsetAtStart = [period](double value) { return value > 0.98 * period ? -period : 0; };
    Wraps wraps{.period = period};
    double previous = NAN;
    double offset = 0;
    bool broken = false;
    for (std::size_t row = 0; row < values.size(); ++row) {
        const double value = values[row];
        broken = broken || std::ranges::binary_search(breaks, row);
        if (!std::isfinite(value)) {
            continue;
        }
        const double step = value - previous;
        if (std::isnan(previous) || (broken && std::abs(std::remainder(step, period)) > period / 8)) {
            offset = offsetAtStart(value);
        } else if (std::abs(step) > period / 2) {
            offset -= std::copysign(period, step);
            wraps.firstRow = wraps.count++ == 0 ? row : wraps.firstRow;
        }
        previous = value;
        broken = false;
        values[row] = value + offset;
    }
    return wraps;
}

} // namespace

std::optional<Wraps> unwrap(std::vector<double>& values, std::span<const std::size_t> breaks,
                            double leastPeriod) {
    const std::vector<double> known = withoutGaps(values);
    if (known.empty()) {
        return std::nullopt;
    }
    for (const double period : periodsThatFit(known)) {
        if (period >= leastPeriod && wrapsAt(known, period)) {
            std::vector<double> continuous = values;
            if (const Wraps wraps = addWholeTurns(continuous, breaks, period); wraps.count > 0) {
                values = std::move(continuous);
                return wraps;
            }
        }
    }
    return std::nullopt;
}

std::string periodText(double period) {
    return period == kFullTurn ? "2π" : std::to_string(std::llround(period));
}

std::string wrapNoteStart(std::string_view column) {
    return inQuotes(column) + " wraps round with a period of ";
}

double wrapPeriodIn(std::span<const std::string> notes, std::string_view column) {
    const std::string start = wrapNoteStart(column);
    for (const std::string_view note : notes) {
        if (const std::size_t place = note.find(start); place != std::string_view::npos) {
            const std::string_view rest = note.substr(place + start.size());
            const std::string_view period = rest.substr(0, rest.find(' '));
            return period == periodText(kFullTurn) ? kFullTurn : parseNumber(period).value_or(0);
        }
    }
    return 0;
}

} // namespace dl::importing
