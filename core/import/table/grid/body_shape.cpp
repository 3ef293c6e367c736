#include "core/import/table/grid/body_shape.h"

#include "core/import/table/grid/cell.h"

#include <algorithm>
#include <map>

namespace dl::table {

bool isComment(const Row& row) {
    const std::string_view first = row.at(0);
    if (!first.starts_with('#') && !first.starts_with('%') && !first.starts_with("//")) {
        return false;
    }
    // `#` alone names a counter and `%` alone a unit; `#N/A` is a gap and `####` a value that got lost.
    const bool isName = row.fields.size() > 1 && first.size() == 1 && row.text.substr(0, 2).find(' ') != 1;
    const bool isOverflow = first.starts_with("###") &&
                            first.find_first_not_of('#') == std::string_view::npos && row.fields.size() > 1 &&
                            parseCell(row.fields[1]).isValue();
    return !isName && !isOverflow && parseCell(row.fields.front()).kind != CellKind::Missing;
}

std::string BodyShape::patternOf(const Row& row) {
    std::string pattern;
    for (const Field& field : std::span(row.fields).first(row.filledWidth())) {
        const Cell cell = parseCell(field);
        if (cell.isValue()) {
            pattern += cell.unit.empty() ? kBareValue : kValueWithUnit;
        } else {
            pattern += cell.kind == CellKind::Text ? kText : kNothing;
        }
    }
    return pattern;
}

std::optional<BodyShape> BodyShape::of(std::span<const Row> rows) {
    std::map<std::string, std::size_t> weights;
    BodyShape best;
    std::size_t heaviest = 0;
    for (const Row& row : rows) {
        BodyShape shape;
        shape.pattern_ = isComment(row) ? "" : patternOf(row);
        // Rows of several values outweigh a long preamble of `name, value` lines.
        const std::size_t values = shape.valueColumns();
        const std::size_t weight = weights[shape.pattern_] += values > 1 ? 8 : values;
        if (weight > 0 && weight >= heaviest) {
            heaviest = weight;
            best = shape;
        }
    }
    return heaviest > 0 ? std::optional(best) : std::nullopt;
}

std::size_t BodyShape::valueColumns() const {
    return std::ranges::count_if(pattern_, isValue);
}

RowTally BodyShape::tally(const Row& row) const {
    RowTally tally;
    for (std::size_t column = 0; column < std::min(pattern_.size(), row.fields.size()); ++column) {
        if (!isValue(pattern_[column])) {
            continue;
        }
        const Cell cell = parseCell(row.fields[column]);
        // Above bare numbers, `5V` is a name.
        if (cell.kind == CellKind::Text || (!cell.unit.empty() && pattern_[column] == kBareValue)) {
            ++tally.texts;
        } else if (cell.isValue()) {
            ++tally.values;
        }
    }
    return tally;
}

} // namespace dl::table
