#include "core/import/table/grid/layout.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/grid/header_row.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

namespace dl::table {
namespace {

/// Works on the leading rows by their index.
class LayoutFinder {
public:
    LayoutFinder(std::span<const Row> rows, const BodyShape& body, const GridStyle& style)
        : rows_(rows), body_(body), style_(style) {}

    Layout find(HeaderRow header) const {
        std::size_t start = dataStart();
        Layout layout{.body = body_};
        if (const std::optional<std::size_t> tags =
                header == HeaderRow::Absent ? std::nullopt : tagsAbove(start)) {
            readStackedHeader(*tags, start, layout);
        } else if (const std::optional<std::size_t> names = namesAbove(start);
                   names && header != HeaderRow::Absent) {
            readHeader(*names, start, layout);
        } else if (header == HeaderRow::Present) {
            start = std::max<std::size_t>(start, 1);
            readHeader(start - 1, start, layout);
        } else if (start > 0 && start < rows_.size()) {
            layout.warnings.push_back("The data start in " + place(start) +
                                      ", and nothing above names each column, so columns go by number.");
        }
        layout.firstDataLine = start < rows_.size() ? rows_[start].line : rows_.back().line + 1;
        readPreamble(rows_.first(start), layout);
        return layout;
    }

private:
    std::string place(std::size_t row) const {
        return style_.lineWord + ' ' + std::to_string(rows_[row].line);
    }

    std::vector<std::string> headings(std::size_t row) const {
        return headingsOf(rows_[row], style_.separator, body_.width());
    }

    bool isDecoration(std::size_t row) const {
        return std::ranges::all_of(rows_[row].fields, [](const Field& field) {
            return field.text.find_first_not_of("-=_*+|` ") == std::string_view::npos;
        });
    }

    bool couldName(std::size_t row) const {
        const RowTally tally = body_.tally(rows_[row]);
        const std::vector<std::string> names = headings(row);
        const std::size_t filled = names.size() - std::ranges::count(names, "");
        if (isDecoration(row) || filled < std::min<std::size_t>(2, body_.valueColumns())) {
            return false;
        }
        // Any sentence falls apart into words, so here only the right count makes a header.
        if (style_.separator == Separator::Spaces || isComment(rows_[row])) {
            const std::size_t spare = isComment(rows_[row]) ? 0 : 1;
            return tally.values == 0 && tally.texts > 0 && names.size() >= body_.valueWidth() &&
                   (names.size() <= body_.width() ||
                    (names.size() == body_.width() + spare && startsWider(row)));
        }
        if (numbersItsColumns(rows_[row]) && (tally.texts > 0 || (row == 0 && !body_.fits(rows_[row])))) {
            return true;
        }
        // Right below a full row of names, a row with a value in it is damaged data.
        const bool damaged =
            tally.values > 0 && row > 0 && body_.tally(rows_[row - 1]).texts == body_.valueColumns();
        return tally.texts > tally.values && !damaged;
    }

    /// A setting such as `fs` may stand in the first data row only.
    bool startsWider(std::size_t header) const {
        return header + 1 < rows_.size() && rows_[header + 1].filledWidth() > body_.width();
    }

    /// The nearest row of names above `end`. One inside a comment counts only if there is no other.
    std::optional<std::size_t> namesAbove(std::size_t end) const {
        constexpr std::size_t kFarthest = 20;
        std::optional<std::size_t> commented;
        for (std::size_t row = end; row-- > 0 && end - row <= kFarthest;) {
            if (isComment(rows_[row])) {
                commented = !commented && couldName(row) ? row : commented;
            } else if (couldName(row)) {
                return row;
            } else if (body_.tally(rows_[row]).values > 0) {
                break;
            }
        }
        return commented;
    }

    /// Such as `high 100 150` above rows that start with their time: the first field says what the line
    /// holds.
    bool isCaptioned(std::size_t row, std::size_t start) const {
        const Field& first = rows_[row].fields.front();
        return start < rows_.size() && parseCell(rows_[start].fields.front()).kind == CellKind::Time &&
               parseCell(first).kind == CellKind::Text && std::ranges::none_of(first.text, isDigit) &&
               !isComment(rows_[row]);
    }

    /// Whether it gives each signal a name of its own, and no unit.
    bool namesEachColumn(std::size_t row) const {
        std::vector<std::string> names = headings(row);
        if (isComment(rows_[row]) || !couldName(row) || body_.tally(rows_[row]).values > 0 ||
            looksLikeUnits(names) || names.size() < body_.valueWidth() || names.size() > body_.width()) {
            return false;
        }
        std::sort(names.begin() + 1, names.end());
        return names.size() > 2 && !names[1].empty() &&
               std::adjacent_find(names.begin() + 1, names.end()) == names.end();
    }

    /// Control systems and loggers stack lines of tags, texts, units and ranges. The names are in the nearest
    /// line that names time, or else in the first, if captions stand above the time. Empty for a plain
    /// header.
    std::optional<std::size_t> tagsAbove(std::size_t start) const {
        constexpr std::size_t kMostLines = 12;
        std::optional<std::size_t> tags;
        for (std::size_t row = start; row-- > 0 && start - row <= kMostLines && start < rows_.size();) {
            if (body_.tally(rows_[row]).values > 0 && !isCaptioned(row, start)) {
                break;
            }
            if (style_.separator == Separator::Spaces || !namesEachColumn(row)) {
                continue;
            }
            const bool namesItsTime = namesTime(headings(row).front());
            if (namesItsTime || !tags || isCaptioned(row, start) || rows_[row].at(0).empty()) {
                tags = row;
            }
            if (namesItsTime) {
                break;
            }
        }
        const std::optional<std::size_t> plain = namesAbove(start);
        const bool isPlain =
            plain && tags &&
            (*plain == *tags ? start - *tags <= 2 : *plain == *tags + 1 && givesUnits(*plain));
        const bool isOverruled =
            plain && tags && *plain > *tags && namesTime(headings(*plain).front()) && !givesUnits(*plain);
        return isPlain || isOverruled ? std::nullopt : tags;
    }

    void readStackedHeader(std::size_t tags, std::size_t start, Layout& layout) const {
        layout.names = headings(tags);
        if (isCaptioned(tags, start) && !namesTime(layout.names.front())) {
            layout.names.front() = "time";
        }
        for (std::size_t row = tags; row < start; ++row) {
            layout.headerRows.push_back(rows_[row]);
            if (layout.units.empty() && row > tags && !isDecoration(row) && looksLikeUnits(headings(row))) {
                std::ranges::transform(headings(row), std::back_inserter(layout.units), bareUnit);
            }
        }
    }

    bool fits(std::size_t row) const {
        return !isComment(rows_[row]) && body_.fits(rows_[row]) && !body_.isLabelled(rows_[row]);
    }

    /// A stray row of numbers in a preamble has no names above it, and names below it.
    bool opensData(std::size_t row) const {
        return fits(row) && (row + 1 == rows_.size() || !couldName(row + 1) || isComment(rows_[row + 1]) ||
                             namesAbove(row));
    }

    std::size_t dataStart() const {
        std::size_t start = 0;
        while (start < rows_.size() && !opensData(start)) {
            ++start;
        }
        // Rows with gaps or slips of the pen may come before the first whole row.
        std::size_t earliest = start;
        for (std::size_t row = start; row-- > 0;) {
            const RowTally tally = body_.tally(rows_[row]);
            if (isComment(rows_[row])) {
                continue;
            }
            if (couldName(row)) {
                return earliest;
            }
            if ((tally.values == 0 && tally.texts > 0) || (earliest == start && isCaptioned(row, start))) {
                continue;
            }
            if (tally.values > 0 || !isDecoration(row)) {
                earliest = row;
            }
        }
        // Without names above, only rows of the full width can be told from a preamble or a line cut short.
        while (start > 0 && !isComment(rows_[start - 1]) && rows_[start - 1].fields.size() >= body_.width()) {
            const RowTally tally = body_.tally(rows_[start - 1]);
            if (tally.texts > 0 && tally.texts >= tally.values) {
                break;
            }
            --start;
        }
        return start;
    }

    /// Units in another language still show by the unit of time under the name of time.
    bool givesUnits(std::size_t row) const {
        const std::vector<std::string> above = headings(row - 1);
        const std::vector<std::string> own = headings(row);
        return looksLikeUnits(own) || (!own.empty() && above.size() == own.size() &&
                                       namesTime(above.front()) && secondsIn(bareUnit(own.front())));
    }

    void readHeader(std::size_t names, std::size_t start, Layout& layout) const {
        std::size_t units = names;
        if (names > 0 && givesUnits(names) && couldName(names - 1) &&
            headings(names - 1).size() >= body_.valueWidth()) {
            --names;
        } else if (names + 1 < start && givesUnits(names + 1) && !isDecoration(names + 1)) {
            units = names + 1;
        }
        layout.names = headings(names);
        layout.headerRows.push_back(rows_[names]);
        if (units != names) {
            std::ranges::transform(headings(units), std::back_inserter(layout.units), bareUnit);
            layout.headerRows.push_back(rows_[units]);
        }
        if (rows_[names].fields.size() < body_.valueWidth() && style_.separator != Separator::Auto) {
            throw InputError("The header in " + place(names) + " has " +
                                 std::to_string(rows_[names].fields.size()) + " names, but the rows have " +
                                 std::to_string(body_.valueWidth()) +
                                 " values. Decimal commas between commas cause this; save such a file with "
                                 "semicolons. To go by column number, set data.header = absent.",
                             "data.header");
        }
    }

    std::span<const Row> rows_;
    const BodyShape& body_;
    const GridStyle& style_;
};

} // namespace

std::optional<Layout> findLayout(std::span<const Row> leading, HeaderRow header, const GridStyle& style) {
    const std::optional<BodyShape> body = BodyShape::of(leading);
    if (!body) {
        return std::nullopt;
    }
    return LayoutFinder(leading, *body, style).find(header);
}

} // namespace dl::table
