#include "core/import/table/time_axis.h"

#include "core/base/text.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace dl::table {
namespace {

/// The value of a column that has one in row 1 only, or the same in every row.
std::optional<double> settingIn(const Column& column) {
    const auto agrees = [&](double value) { return std::isnan(value) || value == column.values.front(); };
    if (column.values.empty() || !std::ranges::all_of(column.values, agrees)) {
        return std::nullopt;
    }
    return column.values.front();
}

/// From the least to the most certain.
enum class TimeEvidence { None, RowNumber, EvenSteps, Falling, Named };

bool countsRows(const Column& column) {
    const auto skips = [](double value, double next) { return next != value + 1; };
    return std::ranges::adjacent_find(column.values, skips) == column.values.end();
}

/// T is as often a temperature, X a position, and a first column without a name anything.
bool hintsAtTime(const Table& table, std::size_t index) {
    const Column& column = table.columns[index];
    const bool unnamed = column.name == "column " + std::to_string(index + 1) ||
                         column.name.ends_with('(' + std::to_string(index + 1) + ')');
    const bool leads = index == 0 || (index == 1 && countsRows(table.columns[0]));
    return (unnamed && leads && table.columns.size() > index + 2) || splitUnit(column.name).name == "T" ||
           column.name == "X.Data" || column.name.ends_with(".X.Data");
}

TimeEvidence timeEvidenceOf(const Table& table, std::size_t index, TimeOrder order) {
    const Column& column = table.columns[index];
    const bool named =
        column.kind == ColumnKind::Clock || (column.kind == ColumnKind::Unknown && namesTime(column.name));
    if (!named && (column.kind != ColumnKind::Unknown || !hintsAtTime(table, index) ||
                   (!column.unit.empty() && !secondsIn(column.unit)))) {
        return TimeEvidence::None;
    }
    if (named && (!column.faultKey.empty() || order == TimeOrder::Any)) {
        return TimeEvidence::Named;
    }
    const bool falling = falls(column.values);
    const std::optional<TimeSteps> steps =
        falling ? measureSteps(std::vector(column.values.rbegin(), column.values.rend()))
                : measureSteps(column.values);
    const auto countsDown = [](const std::string& word) {
        return isOneOf(word, {"remaining", "left", "countdown", "until", "to"});
    };
    if (!steps || !steps->rises || (falling && std::ranges::any_of(wordsOf(column.name), countsDown))) {
        return TimeEvidence::None;
    }
    if (named) {
        return falling ? TimeEvidence::Falling : TimeEvidence::Named;
    }
    if (order == TimeOrder::Steady && (!steps->even || steps->usual != steps->tick)) {
        return TimeEvidence::None;
    }
    return steps->tick == 1 ? TimeEvidence::RowNumber : TimeEvidence::EvenSteps;
}

/// Of a date and a clock time, or a coarse clock and a millisecond counter, the finer one is the time.
std::size_t ticksOf(const Column& column) {
    const auto ticks = [](double value, double before) { return value > before || value < before; };
    return std::transform_reduce(column.values.begin() + 1, column.values.end(), column.values.begin(),
                                 std::size_t{0}, std::plus<>(), ticks);
}

} // namespace

bool falls(std::span<const double> times) {
    std::size_t forward = 0;
    std::size_t back = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
        forward += times[row] > times[row - 1] ? 1 : 0;
        back += times[row] < times[row - 1] ? 1 : 0;
    }
    return back > 1 && forward <= back / 10;
}

void reverseRows(Table& table, std::size_t time) {
    const std::size_t rows = table.columns[time].values.size();
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        Column& column = table.columns[index];
        const bool onAnotherClock = column.clock.value_or(time) != time;
        if (column.values.size() == rows && (index == time || !onAnotherClock)) {
            std::ranges::reverse(column.values);
        }
    }
    for (std::size_t& row : table.breaks) {
        row = rows - row;
    }
    std::ranges::reverse(table.breaks);
    table.warnings.push_back("Time falls in column " + inQuotes(table.columns[time].name) +
                             ", so the rows were reversed, and are counted from the earliest.");
}

std::optional<std::size_t> likeliestTime(const Table& table, TimeOrder order) {
    std::optional<std::size_t> best;
    std::pair<TimeEvidence, std::size_t> strongest;
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const TimeEvidence evidence = timeEvidenceOf(table, index, order);
        if (evidence == TimeEvidence::None || table.columns[index].values.empty()) {
            continue;
        }
        // A count of unknown unit must be much finer than a true clock to be preferred to it.
        const Column& column = table.columns[index];
        const std::size_t ticks = ticksOf(column);
        if (const std::pair rank(evidence, column.kind == ColumnKind::Clock ? ticks + ticks / 4 : ticks);
            rank > strongest) {
            strongest = rank;
            best = index;
        }
    }
    return best;
}

void findTimeAxis(Table& table) {
    for (const Column& column : table.columns) {
        if (const std::optional<double> setting = settingIn(column); setting && !table.sampleTime) {
            table.sampleTime = sampleTimeFrom(column.name, *setting, column.unit);
        }
    }
    table.timeColumn = likeliestTime(table, TimeOrder::Steady);
    if (!table.timeColumn) {
        return;
    }
    const Column& time = table.columns[*table.timeColumn];
    if (falls(time.values)) {
        reverseRows(table, *table.timeColumn);
    }
    const std::optional<TimeSteps> steps = measureSteps(time.values);
    if (steps) {
        const double unit = secondsPerUnit(time).value_or(unitImpliedBy(table.sampleTime, steps->usual));
        const double step = withSignificantDigits(steps->usual * unit, 8);
        table.sampleTime = std::isfinite(step) && step > 0 ? std::optional(step) : std::nullopt;
    }
}

} // namespace dl::table
