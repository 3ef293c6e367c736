#include "core/import/import.h"

#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>
#include <cmath>

namespace dl {
namespace importing {
namespace {

std::vector<const Column*> signalsOf(const Table& table) {
    std::vector<const Column*> signals;
    for (std::size_t index = 0; index < table.columns.size(); ++index) {
        const Column& column = table.columns[index];
        const bool isTime = index == table.timeColumn || column.kind == ColumnKind::Clock ||
                            column.kind == ColumnKind::ClockPart || table::namesTime(column.name);
        const bool holdsNumbers =
            !column.faultKey.empty() ||
            std::ranges::any_of(column.values, [](double value) { return !std::isnan(value); });
        if (!isTime && holdsNumbers) {
            signals.push_back(&column);
        }
    }
    return signals;
}

/// A first column that only rises is time here, although alone in its file it might be a signal.
std::optional<std::size_t> ownTimeOf(const Table& table) {
    if (table.timeColumn || table.columns.size() != 2 || table.columns[0].name != "column 1") {
        return table.timeColumn;
    }
    const std::vector<double>& first = table.columns[0].values;
    const std::optional<table::TimeSteps> steps = table::measureSteps(first);
    return steps && steps->even && std::ranges::adjacent_find(first, std::greater_equal()) == first.end()
               ? std::optional<std::size_t>(0)
               : std::nullopt;
}

std::size_t signalCount(const Table& table) {
    return signalsOf(table).size() - (ownTimeOf(table) != table.timeColumn ? 1 : 0);
}

/// Files of one signal each cannot be experiments, and nor can files that have no signal in common.
bool belongSideBySide(std::span<const Table> tables, const ColumnRoles& roles) {
    if (std::ranges::all_of(tables, [](const Table& table) { return signalCount(table) == 1; })) {
        return true;
    }
    const bool givenInAll = !roles.input.empty() && std::ranges::all_of(tables, [&](const Table& table) {
        return findColumn(table, roles.input).has_value();
    });
    for (const Table& other : tables.subspan(1)) {
        const auto isShared = [&](const Column* signal) {
            return findColumn(other, signal->name).has_value();
        };
        const bool bothWide = signalCount(tables.front()) > 1 && signalCount(other) > 1;
        if (bothWide && (givenInAll || std::ranges::any_of(signalsOf(tables.front()), isShared))) {
            return false;
        }
    }
    return true;
}

} // namespace
} // namespace importing

std::optional<Table> sideBySide(std::span<const Table> tables, const ColumnRoles& roles) {
    if (tables.size() < 2 || !importing::belongSideBySide(tables, roles)) {
        return std::nullopt;
    }
    Table joined{.format = std::to_string(tables.size()) + " files side by side",
                 .warnings = {"The files hold different signals, and were put side by side."}};
    for (const Table& table : tables) {
        const std::size_t first = joined.columns.size();
        const std::optional<std::size_t> time = importing::ownTimeOf(table);
        const std::string stem = std::filesystem::path(table.source).stem().string();
        for (std::size_t index = 0; index < table.columns.size(); ++index) {
            Column& column = joined.columns.emplace_back(table.columns[index]);
            const bool timed = time && table.columns[*time].values.size() == column.values.size();
            column.clock = column.clock ? *column.clock + first
                           : timed      ? std::optional(*time + first)
                                        : std::nullopt;
            column.kind = index == time ? ColumnKind::Clock : column.kind;
            // A name that says nothing, or that another file has too, gives way to the file's.
            const auto hasName = [&](const Table& other) {
                return std::ranges::count(other.columns, column.name, &Column::name) > 0;
            };
            if (!stem.empty() &&
                (column.name.starts_with("column ") || std::ranges::count_if(tables, hasName) > 1)) {
                column.name =
                    index != time && importing::signalCount(table) == 1 ? stem : stem + '.' + column.name;
            }
        }
        table::checkTableSize(joined.columns.size(), 0);
        if (time && !joined.timeColumn) {
            joined.timeColumn = *time + first;
            joined.sampleTime =
                table.timeColumn ? table.sampleTime : table::measureSteps(table.columns[*time].values)->usual;
        }
        joined.sampleTime = joined.sampleTime || joined.timeColumn ? joined.sampleTime : table.sampleTime;
        std::ranges::copy(table.breaks, std::back_inserter(joined.breaks));
        for (const std::string& warning : table.warnings) {
            joined.warnings.push_back(table.source + ": " + warning);
        }
    }
    std::ranges::sort(joined.breaks);
    table::makeNamesUnique(joined.columns);
    return joined;
}

} // namespace dl
