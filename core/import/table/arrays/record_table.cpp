#include "core/import/table/arrays/workspace_table.h"

#include "core/base/text.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

namespace dl::table {
namespace {

std::size_t widthOf(const Record& record) {
    return record.signals.size() + (record.time && !record.signals.empty() ? 1 : 0);
}

/// An image or a long list of short vectors must not crowd out the signals beside it.
void fitIntoLimit(std::vector<Record>& records) {
    std::vector<Record*> order;
    std::ranges::transform(records, std::back_inserter(order), [](Record& record) { return &record; });
    std::ranges::stable_sort(order, std::greater(), [](const Record* record) {
        return record->signals.empty() ? 0 : record->signals.front().values.size() / record->signals.size();
    });
    std::size_t room = kMaxColumns;
    for (Record* record : order) {
        if (widthOf(*record) <= room) {
            room -= widthOf(*record);
        } else {
            record->signals.clear();
            record->leftOut.push_back(
                omission(record->path, "more than " + std::to_string(kMaxColumns) + " columns in all"));
        }
    }
}

/// A struct or a table with a column of time lends it to its other columns of that length.
void lendClocks(Table& table) {
    for (std::size_t time = 0; time < table.columns.size(); ++time) {
        const Column& clock = table.columns[time];
        const std::string parent = clock.name.substr(0, clock.name.rfind('.') + 1);
        if (parent.empty() || (clock.kind != ColumnKind::Clock && !namesTime(clock.name)) ||
            !measureSteps(clock.values).value_or(TimeSteps()).rises) {
            continue;
        }
        for (Column& column : table.columns) {
            if (!column.clock && column.name.starts_with(parent) &&
                column.values.size() == clock.values.size()) {
                column.clock = time;
            }
        }
    }
}

} // namespace

Table tableOf(std::vector<Record> records, Table start) {
    Table table = std::move(start);
    fitIntoLimit(records);
    std::vector<std::string> leftOut;
    for (Record& record : records) {
        std::ranges::move(record.leftOut, std::back_inserter(leftOut));
        std::optional<std::size_t> clock;
        if (record.time && !record.signals.empty()) {
            const auto same = std::ranges::find_if(table.columns, [&](const Column& column) {
                return column.kind == ColumnKind::Clock && column.unit == record.time->unit &&
                       column.origin == record.time->origin && column.values == record.time->values;
            });
            clock = same - table.columns.begin();
            if (same == table.columns.end()) {
                table.columns.push_back(std::move(*record.time));
            }
        }
        for (Column& signal : record.signals) {
            signal.clock =
                clock && table.columns[*clock].values.size() == signal.values.size() ? clock : std::nullopt;
            table.columns.push_back(std::move(signal));
        }
    }
    if (!leftOut.empty()) {
        table.warnings.push_back("Left out: " + someOf(leftOut) + ".");
    }
    if (table.columns.empty()) {
        throw InputError("The file holds no real vectors or matrices. " + join(table.warnings, " ") +
                             (table.warnings.empty() ? "" : " ") + "Save the signals as plain arrays.",
                         "data.file");
    }
    makeNamesUnique(table.columns);
    lendClocks(table);
    findTimeAxis(table);
    return table;
}

} // namespace dl::table
