#include "core/import/rows/time_scale.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/names.h"

#include <cmath>

namespace dl {
namespace importing {
namespace {

constexpr std::string_view kUnitAdvice = " If so, set data.time_unit.";

struct TimeUnit {
    std::string_view name;
    double seconds = 1;
};

/// Of a clock with that step, where it is about as likely as seconds.
std::optional<TimeUnit> rivalUnitFor(double step) {
    const auto isWhole = [](double value) {
        return value > 0.5 && std::abs(std::round(value) / value - 1) < 1e-3;
    };
    if (step >= 5) {
        return step < 5000 ? TimeUnit{"milliseconds", 1e-3} : TimeUnit{"microseconds", 1e-6};
    }
    // Whole seconds give recurring decimals in larger units.
    if (std::abs(table::withSignificantDigits(step, 2) / step - 1) < 1e-3 || step > 1) {
        return std::nullopt;
    }
    return isWhole(60 * step)     ? std::optional(TimeUnit{"minutes", 60})
           : isWhole(3600 * step) ? std::optional(TimeUnit{"hours", 3600})
                                  : std::nullopt;
}

} // namespace

std::optional<Column> withGivenUnit(const Column* time, const ImportOptions& options,
                                    std::vector<std::string>& notes) {
    if (options.timeUnit.empty()) {
        return std::nullopt;
    }
    if (time == nullptr || time->kind == ColumnKind::Clock) {
        notes.push_back("data.time_unit was not used, since " +
                        (time == nullptr ? "there is no time column. Give data.period instead."
                                         : inQuotes(time->name) + " holds clock times or dates."));
        return std::nullopt;
    }
    Column clock = *time;
    clock.unit = options.timeUnit;
    return clock;
}

table::TimeSteps scaleTime(std::span<double> readings, const Column& time, const Table& table,
                           const ImportOptions& options, std::vector<std::string>& notes) {
    const std::optional<table::TimeSteps> steps = table::measureSteps(readings);
    if (!steps || !steps->rises) {
        throw InputError(
            "Column " + inQuotes(time.name) +
                " does not rise from row to row, so it cannot be time. Name another in data.time, "
                "or set it to none.",
            "data.time");
    }
    const std::optional<double> unit = table::secondsPerUnit(time);
    const bool ownAxis = table.timeColumn && &table.columns[*table.timeColumn] == &time;
    // For its own time column the reader has settled the unit already.
    double seconds = unit ? *unit
                     : ownAxis && table.sampleTime
                         ? *table.sampleTime / table::measureSteps(time.values)->usual
                         : table::unitImpliedBy(table.sampleTime, steps->usual);
    if (options.period) {
        if (unit && std::abs(steps->usual * seconds / *options.period - 1) > 0.05) {
            notes.push_back("Column " + inQuotes(time.name) + " steps by " +
                            roundedText(steps->usual * seconds) + " s, which data.period overrules with " +
                            roundedText(*options.period) + " s.");
        }
        seconds = *options.period / steps->usual;
    } else if (const std::optional<TimeUnit> rival = rivalUnitFor(steps->usual);
               rival && !unit && std::abs(seconds - 1) < 1e-6) {
        const double length = steps->usual * static_cast<double>(readings.size());
        notes.push_back("Column " + inQuotes(time.name) +
                        " names no unit and was taken as seconds, so the record lasts " +
                        table::durationText(length) + ". Its steps of " + roundedText(steps->usual) +
                        " may be " + std::string(rival->name) + ", which would make that " +
                        table::durationText(length * rival->seconds) + "." + std::string(kUnitAdvice));
    }
    for (double& value : readings) {
        value *= seconds;
    }
    const double usual = options.period.value_or(steps->usual * seconds);
    return {usual, steps->tick == steps->usual ? usual : steps->tick * seconds, steps->even, steps->rises};
}

bool doubtsTimeUnit(const std::string& note) {
    return note.ends_with(kUnitAdvice);
}

} // namespace importing

std::optional<double> sampleTimeOf(const Table& table, const ImportOptions& options) {
    if (options.period) {
        return options.period;
    }
    const Column* time = table.timeColumn ? &table.columns[*table.timeColumn] : nullptr;
    const std::optional<double> unit = table::secondsIn(options.timeUnit);
    const std::optional<table::TimeSteps> steps = unit && time != nullptr && time->kind != ColumnKind::Clock
                                                      ? table::measureSteps(time->values)
                                                      : std::nullopt;
    return steps ? table::withSignificantDigits(steps->usual * *unit, 8) : table.sampleTime;
}

} // namespace dl
