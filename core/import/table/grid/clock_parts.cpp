#include "core/import/table/grid/clock_parts.h"

#include "core/base/text.h"
#include "core/import/table/grid/timestamp.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

constexpr auto kDay = static_cast<double>(kSecondsPerDay);

/// The largest of a day, an hour, a minute and a second that every time is a multiple of, or 0.
double resolutionOf(const Column& clock, double unit) {
    for (const double step : {kDay, 3600.0, 60.0, 1.0}) {
        const auto isMultiple = [&](double value) {
            return std::isnan(value) || std::fmod(value * unit + clock.origin, step) == 0;
        };
        if (std::ranges::all_of(clock.values, isMultiple)) {
            return step;
        }
    }
    return 0;
}

/// The unit of a column that is named by nothing else, such as `Millitm`, `minute` or `stamp.nsecs`.
std::optional<double> unitNamedBy(const Column& column) {
    const std::vector<std::string> words = wordsOf(column.name);
    const bool named = words.size() == 1 ||
                       (words.size() > 1 && (namesTime(column.name) || words[words.size() - 2] == "stamp"));
    return named && column.fault.empty() && column.kind == ColumnKind::Unknown ? secondsIn(words.back())
                                                                               : std::nullopt;
}

bool isPartOf(const Column& part, double unit, double resolution) {
    const auto fits = [&](double value) {
        return std::isnan(value) || (value >= 0 && value * unit < resolution);
    };
    return unit < resolution && std::ranges::all_of(part.values, fits);
}

void addDate(Column& clock, const Column& date) {
    for (std::size_t row = 0; row < clock.values.size(); ++row) {
        // A date may stand only in the rows where it changes. The clock then counts the days itself.
        if (std::isnan(date.values[row]) && !std::isnan(clock.values[row])) {
            return;
        }
    }
    for (std::size_t row = 0; row < clock.values.size(); ++row) {
        const double days = std::floor((clock.origin + clock.values[row]) / kDay);
        clock.values[row] += date.values[row] - days * kDay;
    }
    clock.origin += date.origin;
}

std::size_t stepsBack(std::span<const double> times) {
    std::size_t count = 0;
    for (std::size_t row = 1; row < times.size(); ++row) {
        count += times[row] < times[row - 1] ? 1 : 0;
    }
    return count;
}

/// Adds the smaller units that follow the column, and returns their names.
std::vector<std::string> addSmallerUnits(std::span<Column> columns) {
    Column& clock = columns.front();
    const std::optional<double> unit = clock.kind == ColumnKind::Clock ? 1 : unitNamedBy(clock);
    if (!unit || columns.size() < 2 || !unitNamedBy(columns[1])) {
        return {};
    }
    double resolution = clock.kind == ColumnKind::Clock ? resolutionOf(clock, 1) : *unit;
    std::vector<double> times = clock.values;
    std::ranges::transform(times, times.begin(), [&](double time) { return time * *unit; });
    std::vector<std::string> added;
    for (const Column& part : columns.subspan(1)) {
        const std::optional<double> partUnit = unitNamedBy(part);
        if (!partUnit || resolutionOf(clock, *unit) == 0 || !isPartOf(part, *partUnit, resolution)) {
            break;
        }
        std::ranges::transform(times, part.values, times.begin(),
                               [&](double time, double value) { return time + value * *partUnit; });
        resolution = *partUnit;
        added.push_back(inQuotes(part.name));
    }
    // A duration in milliseconds may stand beside a clock too, but would throw its rows out of order.
    if (added.empty() || (!falls(times) && stepsBack(times) > stepsBack(clock.values) + times.size() / 50) ||
        std::ranges::any_of(times, [](double time) { return std::isinf(time); })) {
        return {};
    }
    for (Column& column : columns.first(added.size() + 1)) {
        column.kind = ColumnKind::ClockPart;
    }
    clock.kind = ColumnKind::Clock;
    clock.unit = "s";
    clock.values = std::move(times);
    return added;
}

} // namespace

void joinClockParts(Table& table) {
    const auto isDate = [](const Column& column) {
        return column.kind == ColumnKind::Clock && column.fault.empty() && column.origin > 365 * kDay &&
               resolutionOf(column, 1) == kDay;
    };
    const auto date = std::ranges::find_if(table.columns, isDate);
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        Column& clock = table.columns[index];
        std::vector<std::string> parts = addSmallerUnits(std::span(table.columns).subspan(index));
        const bool besideDate = date != table.columns.end() && std::abs(&clock - &*date) == 1;
        if (besideDate && clock.kind == ColumnKind::Clock && clock.origin < kDay && !clock.values.empty() &&
            date->kind == ColumnKind::Clock) {
            addDate(clock, *date);
            date->kind = ColumnKind::ClockPart;
            parts.insert(parts.begin(), inQuotes(date->name));
        }
        if (!parts.empty()) {
            table.format += ", " + join(parts, " and ") + " added to " + inQuotes(clock.name);
        }
    }
}

} // namespace dl::table
