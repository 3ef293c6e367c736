#include "core/import/table/grid/long_table.h"

#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

namespace dl::table {
namespace {

bool hasWord(const Column& column, std::initializer_list<std::string_view> words) {
    return std::ranges::any_of(wordsOf(column.name),
                               [&](const std::string& word) { return isOneOf(word, words); });
}

bool namesTags(const Column& column) {
    return hasWord(column,
                   {"tag", "tagname", "name", "varname", "variable", "signal", "channel", "sensor", "field",
                    "topic", "item", "entity", "metric", "parameter", "key", "point", "series", "id"});
}

bool varies(const Column& column) {
    const auto differ = [](double value, double next) { return value < next || value > next; };
    return std::ranges::adjacent_find(column.values, differ) != column.values.end();
}

/// Describes a row, and is no signal: a flag of quality, or the row's number.
bool isRemark(const Column& column) {
    return hasWord(column,
                   {"quality", "validity", "status", "flag", "flags", "marker", "id", "index", "table"}) ||
           std::ranges::adjacent_find(column.values, [](double value, double next) {
               return next != value + 1;
           }) == column.values.end();
}

/// The column called `value`, or else the only one with changing numbers. Beside other signals it is just one
/// more.
std::optional<std::size_t> valueColumnOf(const Table& table, const SurveyedRows& rows,
                                         const LongColumns& found) {
    std::vector<std::size_t> signals;
    bool named = false;
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const Column& column = table.columns[index];
        const ColumnSurvey& survey = rows.columns[index];
        if (index == found.time || index == found.tag || survey.numbers + survey.switches == 0 ||
            column.kind != ColumnKind::Unknown || namesTime(column.name)) {
            continue;
        }
        const bool saysValue =
            hasWord(column, {"value", "val", "varvalue", "wert", "messwert", "valor", "valeur", "reading"});
        if (saysValue ||
            ((varies(column) || !column.fault.empty() || survey.switches > 0) && !isRemark(column))) {
            signals.push_back(index);
            named = saysValue;
        }
    }
    // Numbers serve as tags only where both columns are named for it.
    return signals.size() == 1 && (named || rows.columns[found.tag].holdsText())
               ? std::optional(signals.front())
               : std::nullopt;
}

} // namespace

std::vector<LongColumns> longReadingsOf(const Table& table, const SurveyedRows& rows) {
    std::vector<std::size_t> tags;
    std::optional<std::size_t> unit;
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const Column& column = table.columns[index];
        const ColumnSurvey& survey = rows.columns[index];
        if (hasWord(column, {"unit", "units", "einheit", "uom"})) {
            unit = index;
        } else if (survey.holdsText() ? survey.textVaries
                                      : hasWord(column, {"tag", "id", "channel"}) && varies(column)) {
            tags.push_back(index);
        }
    }
    std::ranges::stable_sort(tags, std::greater(), [&](std::size_t index) {
        return std::pair(rows.columns[index].holdsText(), namesTags(table.columns[index]));
    });
    constexpr std::size_t kMostTried = 3;
    tags.resize(std::min(tags.size(), kMostTried));
    const std::optional<std::size_t> time =
        tags.empty() ? std::nullopt : likeliestTime(table, TimeOrder::Any);
    std::vector<LongColumns> readings;
    for (const std::size_t tag : tags) {
        LongColumns reading{time.value_or(tag), tag, 0, unit, namesTags(table.columns[tag])};
        if (const std::optional<std::size_t> value = valueColumnOf(table, rows, reading);
            value && reading.time != tag && table.columns[reading.time].fault.empty()) {
            reading.value = *value;
            readings.push_back(reading);
        }
    }
    return readings;
}

} // namespace dl::table
