#include "core/import/table/workbook/sheet_rows.h"

#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"

#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>

namespace dl::table {
namespace {

/// From 0 for the column of `A7`.
std::size_t columnOfReference(std::string_view reference) {
    std::size_t number = 0;
    for (const char letter : reference.substr(0, 3)) {
        if (letter < 'A' || letter > 'Z') {
            break;
        }
        number = 26 * number + (letter - 'A' + 1);
    }
    return std::max<std::size_t>(number, 1) - 1;
}

/// Only differences of time matter, so workbooks that count from 1904 need no correction.
std::string serialDateText(double serial) {
    using namespace std::chrono;
    // Fifteen digits resolve ten microseconds of a date, and far less of a bare time. Rounding sheds the
    // noise.
    const int decimals = serial < 100 ? 7 : 5;
    const long long ticksPerSecond = std::llround(std::pow(10, decimals));
    const long long ticks = std::llround(serial * kSecondsPerDay * ticksPerSecond);
    const long long second = ticks / ticksPerSecond % kSecondsPerDay;
    const year_month_day date = sys_days(1899y / 12 / 30) + days(ticks / ticksPerSecond / kSecondsPerDay);
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "%04d-%02u-%02u %02lld:%02lld:%02lld.%0*lld", int{date.year()},
                  unsigned{date.month()}, unsigned{date.day()}, second / 3600, second / 60 % 60, second % 60,
                  decimals, ticks % ticksPerSecond);
    return text.data();
}

} // namespace

SheetRows::SheetRows(Workbook& workbook, const SheetEntry& sheet, std::size_t skipRows, Progress& progress)
    : workbook_(workbook) {
    std::uint32_t number = 0;
    workbook.forEachItem(sheet.part, "sheetData", "row", [&](pugi::xml_node row, double share) {
        progress.report(0.8 * share);
        number = std::max(number + 1, row.attribute("r").as_uint());
        std::size_t nextColumn = 0;
        for (const pugi::xml_node cell : row) {
            const pugi::xml_attribute reference = cell.attribute("r");
            const std::size_t column = reference.empty() ? nextColumn : columnOfReference(reference.value());
            nextColumn = column + 1;
            if (const Field field = fieldOf(cell); !field.text.empty() && number > skipRows) {
                cells_.push_back({field, number, static_cast<std::uint32_t>(column)});
                firstColumn_ = std::min(firstColumn_, column);
                endColumn_ = std::max(endColumn_, nextColumn);
                checkTableSize(endColumn_ - firstColumn_, cells_.size());
            }
        }
    });
}

std::string_view SheetRows::kept(std::string_view text) {
    constexpr std::size_t kBlockBytes = 65'536;
    if (textBlocks_.empty() || textBlocks_.back().capacity() - textBlocks_.back().size() < text.size()) {
        textBlocks_.emplace_back().reserve(std::max(kBlockBytes, text.size()));
    }
    std::string& block = textBlocks_.back().append(text);
    return withoutPadding(std::string_view(block).substr(block.size() - text.size()));
}

Field SheetRows::fieldOf(pugi::xml_node cell) {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_node value = childNamed(cell, "v");
    const std::string_view text = value.child_value();
    if (type == "inlineStr") {
        return {kept(richText(childNamed(cell, "is")))};
    }
    if (text.empty()) {
        // A program that writes formulas without computing them leaves no value to read.
        const pugi::xml_node formula = childNamed(cell, "f");
        return {formula.empty() || type == "str" ? "" : kept('=' + repairedUtf8(formula.child_value()))};
    }
    if (type == "s") {
        return {withoutPadding(workbook_.sharedString(value.text().as_ullong()))};
    }
    if (type == "n" && workbook_.isDateStyle(cell.attribute("s").as_uint())) {
        constexpr double kSerialOfYear9999 = 2'958'101;
        if (const double serial = parseNumber(text).value_or(-1); serial >= 0 && serial < kSerialOfYear9999) {
            return {kept(serialDateText(serial))};
        }
    }
    return {kept(unescapedText(text)), type == "n"};
}

void SheetRows::rewind() {
    position_ = 0;
    line_ = 0;
}

double SheetRows::shareRead() const {
    return static_cast<double>(position_) / static_cast<double>(std::max<std::size_t>(cells_.size(), 1));
}

bool SheetRows::next(Row& row) {
    if (position_ == cells_.size()) {
        return false;
    }
    row.fields.assign(endColumn_ - firstColumn_, {});
    // One empty row stands for any run of them.
    const std::size_t number = cells_[position_].row;
    line_ = number > line_ + 1 ? number - 1 : number;
    row.line = line_;
    for (; position_ < cells_.size() && cells_[position_].row == line_; ++position_) {
        row.fields[cells_[position_].column - firstColumn_] = cells_[position_].field;
    }
    return true;
}

} // namespace dl::table
