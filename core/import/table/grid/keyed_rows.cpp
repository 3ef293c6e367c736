#include "core/import/table/grid/keyed_rows.h"

#include "core/import/table/grid/grid_reader.h"
#include "core/import/table/limits.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace dl::table {
namespace {

void eraseTextColumns(Table& table) {
    const auto isText = [](const Column& column) {
        return !column.fault.empty() && column.faultKey.empty() &&
               std::ranges::all_of(column.values, [](double value) { return std::isnan(value); });
    };
    if (table.timeColumn && isText(table.columns[*table.timeColumn])) {
        table.timeColumn.reset();
    } else if (table.timeColumn) {
        *table.timeColumn -= std::ranges::count_if(std::span(table.columns).first(*table.timeColumn), isText);
    }
    std::erase_if(table.columns, isText);
}

} // namespace

std::size_t KeyedRows::columnNamed(const std::string& name, std::string_view unit) {
    const auto [place, isNew] = columns_.try_emplace(name, names_.size());
    if (isNew) {
        names_.push_back(name);
        units_.emplace_back(unit);
        checkTableSize(names_.size(), 0);
    }
    return place->second;
}

void KeyedRows::startRow(std::size_t line) {
    starts_.push_back({line, entries_.size()});
    checkTableSize(0, starts_.size() * names_.size());
}

void KeyedRows::add(std::size_t column, Field field) {
    entries_.push_back({column, field});
    checkTableSize(0, entries_.size());
}

bool KeyedRows::latestRowHolds(std::size_t column) const {
    return std::any_of(entries_.begin() + static_cast<std::ptrdiff_t>(starts_.back().entry), entries_.end(),
                       [column](const Entry& entry) { return entry.column == column; });
}

std::optional<Table> KeyedRows::read(const ReadOptions& options, Progress& progress) {
    const std::optional<BodyShape> body = BodyShape::of(leadingRows(*this));
    if (!body) {
        return std::nullopt;
    }
    std::optional<Table> table =
        readGrid(*this, {.body = *body, .names = names_, .units = units_}, options, {}, progress);
    if (table) {
        eraseTextColumns(*table);
    }
    return table && !table->columns.empty() ? std::move(table) : std::nullopt;
}

bool KeyedRows::next(Row& row) {
    if (next_ == starts_.size()) {
        return false;
    }
    const Start start = starts_[next_++];
    row.line = start.line;
    row.fields.assign(names_.size(), {});
    const std::size_t end = next_ < starts_.size() ? starts_[next_].entry : entries_.size();
    for (std::size_t entry = start.entry; entry < end; ++entry) {
        row.fields[entries_[entry].column] = entries_[entry].field;
    }
    return true;
}

double KeyedRows::shareRead() const {
    return static_cast<double>(next_) / static_cast<double>(starts_.size());
}

} // namespace dl::table
