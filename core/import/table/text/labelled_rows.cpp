#include "core/import/table/text/labelled_rows.h"

#include "core/base/text.h"
#include "core/import/table/grid/grid_reader.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"

#include <algorithm>

namespace dl::table {

LabelledRows::LabelledRows(std::string_view text, std::size_t linesBefore)
    : text_(text), rest_(text), linesBefore_(linesBefore), line_(linesBefore), columns_(text) {}

std::optional<Table> LabelledRows::read(const ReadOptions& options, Progress& progress) {
    const GridStyle style;
    const std::vector<Row> leading = leadingRows(*this);
    const std::optional<BodyShape> body = BodyShape::of(leading);
    if (!body) {
        return std::nullopt;
    }
    Layout layout{.body = *body, .names = columns_.names()};
    if (!columns_.rowPerLine()) {
        layout.warnings.push_back(
            "The values stand on separate lines, and each " + inQuotes(layout.names.front()) +
            " was taken to start a row. If another label does, set data.skip_lines to start at it.");
    }
    std::optional<Table> table = readGrid(*this, layout, options, style, progress);
    if (table && losses_.lines > 0) {
        table->warnings.push_back(
            "Numbers without a regular label were left out: line " + std::to_string(losses_.firstLine) +
            " (" + inQuotes(losses_.firstText) + ")" +
            (losses_.lines > 1 ? " and " + std::to_string(losses_.lines - 1) + " more." : "."));
    }
    return table;
}

void LabelledRows::rewind() {
    rest_ = text_;
    line_ = linesBefore_;
    losses_ = {};
}

double LabelledRows::shareRead() const {
    return 1 - static_cast<double>(rest_.size()) / static_cast<double>(text_.size());
}

bool LabelledRows::continuesRow(std::string_view line, const Row& row, std::size_t nextColumn) {
    columns_.scan(line, scanned_);
    places_.clear();
    bool first = true;
    for (std::size_t index = 0; index < scanned_.values.size(); ++index) {
        const std::optional<std::size_t> column = places_.emplace_back(columns_.columnOf(scanned_, index));
        if (column && scanned_.values[index].tie != LabelTie::Stamp) {
            if ((first && *column < nextColumn) || !row.at(*column).empty()) {
                return false;
            }
            first = false;
        }
    }
    return true;
}

void LabelledRows::noteLosses(std::string_view line) {
    bool lost =
        scanned_.strayDigits != 0 && losses_.strayDigits != 0 && scanned_.strayDigits != losses_.strayDigits;
    losses_.strayDigits = scanned_.strayDigits != 0 ? scanned_.strayDigits : losses_.strayDigits;
    for (std::size_t index = 0; index < places_.size(); ++index) {
        lost |= !places_[index] && std::ranges::any_of(scanned_.values[index].text, isDigit);
    }
    if (lost && losses_.lines++ == 0) {
        losses_.firstLine = line_;
        losses_.firstText = line;
    }
}

bool LabelledRows::next(Row& row) {
    row.fields.clear();
    const std::size_t firstStamp = columns_.size() - columns_.stamps();
    std::size_t nextColumn = 0;
    while (!rest_.empty()) {
        std::string_view after = rest_;
        const std::string_view whole = takeLine(after);
        const std::string_view line = trimmed(whole);
        if (!continuesRow(line, row, nextColumn)) {
            return true;
        }
        row.unterminated = whole.size() == rest_.size();
        rest_ = after;
        ++line_;
        noteLosses(line);
        const bool holdsValues = std::ranges::any_of(
            places_, [&](std::optional<std::size_t> column) { return column && *column < firstStamp; });
        // After a message or a garbled line, an empty row breaks the record.
        const bool interrupts = columns_.rowPerLine() && !columns_.chatty() && !line.empty();
        if (row.fields.empty() && (holdsValues || interrupts)) {
            row.fields.resize(columns_.size());
            row.line = line_;
            row.text = whole;
        }
        for (std::size_t index = 0; holdsValues && index < places_.size(); ++index) {
            if (const std::optional<std::size_t> column = places_[index]) {
                row.fields[*column].text = scanned_.values[index].text;
                nextColumn = *column < firstStamp ? *column + 1 : nextColumn;
            }
        }
        if (columns_.rowPerLine() && !row.fields.empty()) {
            break;
        }
    }
    return !row.fields.empty();
}

} // namespace dl::table
