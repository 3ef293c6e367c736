#include "core/import/table/grid/body_rows.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"

#include <algorithm>

namespace dl::table {
namespace {

std::size_t decimalsOf(std::string_view number) {
    const std::size_t mark = number.find_last_of(".,");
    return mark == std::string_view::npos ? 0 : number.size() - mark - 1;
}

} // namespace

void BodyRows::Oddity::add(const Row& row) {
    if (count++ == 0) {
        firstLine = row.line;
        firstText = inQuotes(row.text.empty() ? row.at(0) : row.text);
    }
}

BodyRows::BodyRows(RowSource& source, const Layout& layout, const GridStyle& style)
    : source_(source), layout_(layout), style_(style), valueWidth_(layout.body.valueWidth()) {
    source_.rewind();
}

bool BodyRows::next(Row& row) {
    bool broken = false;
    while (source_.next(row)) {
        if (row.line < layout_.firstDataLine || row.fields.empty()) {
            continue;
        }
        // Each segment of a LabVIEW file may have a preamble of its own.
        inSegmentHeader_ |=
            row.at(0) == "Channels" && layout_.names.size() > 1 && layout_.names[0] == "X_Value";
        if (row.filledWidth() == 0 || repeatsHeader(row) || inSegmentHeader_) {
            inSegmentHeader_ &= !row.at(0).starts_with("***End_of_Header");
            broken = true;
        } else if (isComment(row)) {
            // A data row that was commented out leaves a hole.
            broken |= layout_.body.tally(row).values > 0 && row.fields.size() >= valueWidth_;
        } else if (isHalfWritten(row)) {
            halfWritten_.add(row);
        } else if (const bool summary = isSummary(row); summary || isMessage(row)) {
            (summary ? summaries_ : messages_).add(row);
            broken = true;
        } else {
            checkTableSize(row.filledWidth(), 0);
            remember(row);
            if (isMisshapen(row)) {
                misshapen_.add(row);
                row.fields.clear();
            } else if (row.fields.size() < valueWidth_) {
                endingEarly_.add(row);
            }
            followsBreak_ = rowsRead_++ > 0 && broken;
            return true;
        }
    }
    return false;
}

bool BodyRows::repeatsHeader(const Row& row) const {
    return std::ranges::any_of(layout_.headerRows, [&](const Row& header) {
        return std::ranges::equal(row.fields, header.fields, {}, &Field::text, &Field::text) &&
               !layout_.body.fits(row);
    });
}

// A line that has the table's shape is data, and text in it is a fault of its column.
bool BodyRows::isMessage(const Row& row) const {
    const bool alone = row.filledWidth() == 1 && valueWidth_ > 1 &&
                       (row.fields.size() == 1 || style_.separator == Separator::Auto);
    const bool sentence = style_.separator == Separator::Spaces && row.fields.size() != layout_.body.width();
    if (!alone && !sentence) {
        return false;
    }
    const Cell first = parseCell(row.fields.front());
    return (first.kind == CellKind::Text || first.unknownUnit) &&
           (alone || layout_.body.tally(row).values == 0);
}

bool BodyRows::isSummary(const Row& row) const {
    std::string_view label = row.at(0);
    if (label.empty() || !isLetter(label.front())) {
        return false;
    }
    label.remove_suffix(label.ends_with(':') ? 1 : 0);
    const std::string word = lowerCase(label);
    // In a column of labels, `max` may as well name a phase of the experiment.
    return isOneOf(word,
                   {"total", "totals", "grand total", "sum", "summe", "average", "mean", "mittelwert"}) ||
           (isOneOf(word, {"avg", "median", "min", "max", "minimum", "maximum", "std", "stdev", "count"}) &&
            !layout_.body.fits(row));
}

bool BodyRows::isHalfWritten(const Row& row) const {
    if (!row.unterminated || rowsRead_ == 0 || parseCell(row.fields.front()).kind == CellKind::Text) {
        return false;
    }
    const std::string_view last = row.fields.back().text;
    if (row.filledWidth() < valueWidth_) {
        return row.fields.size() < previousFields_ || lastDecimals_ > 0;
    }
    // Only a logger's fixed number of decimals shows that digits are missing.
    constexpr std::size_t kConvincingRows = 10;
    const bool fewerDecimals = rowsWithThoseDecimals_ == rowsRead_ && rowsRead_ >= kConvincingRows &&
                               decimalsOf(last) < lastDecimals_;
    const bool endsInsideNumber = !last.empty() &&
                                  last.find_first_not_of("0123456789.,eE+-") == std::string_view::npos &&
                                  !parseCell({last}).isValue();
    return row.fields.size() == valueWidth_ && (fewerDecimals || endsInsideNumber);
}

bool BodyRows::isMisshapen(const Row& row) const {
    if (style_.separator == Separator::Auto) {
        return false;
    }
    // Spaces and a missing header leave no trace of which value is absent or extra.
    if (row.fields.size() < valueWidth_) {
        return style_.separator == Separator::Spaces || layout_.names.empty();
    }
    const std::size_t width = std::max(layout_.body.width(), layout_.names.size());
    if (row.filledWidth() <= width || (rowsRead_ == 0 && layout_.names.empty())) {
        return false;
    }
    // Extra text is a remark, or belongs to one. Extra numbers mean that two lines ran together.
    const auto is = [](CellKind kind) {
        return [kind](const Field& field) { return parseCell(field).kind == kind; };
    };
    const std::span<const Field> beyondValues = std::span(row.fields).subspan(valueWidth_);
    return std::ranges::none_of(beyondValues, is(CellKind::Text)) &&
           std::ranges::any_of(beyondValues, is(CellKind::Number));
}

void BodyRows::remember(const Row& row) {
    const std::size_t decimals = decimalsOf(row.fields.back().text);
    rowsWithThoseDecimals_ = decimals == lastDecimals_ ? rowsWithThoseDecimals_ + 1 : 1;
    lastDecimals_ = decimals;
    previousFields_ = row.fields.size();
}

std::vector<std::string> BodyRows::warnings() const {
    std::vector<std::string> found;
    const auto report = [&](const Oddity& oddity, const std::string& what) {
        if (oddity.count > 0) {
            const std::string more =
                oddity.count > 1 ? " and " + std::to_string(oddity.count - 1) + " more" : "";
            found.push_back(what + ": " + style_.lineWord + ' ' + std::to_string(oddity.firstLine) + " (" +
                            oddity.firstText + ")" + more + ".");
        }
    };
    report(messages_, "Left out as text among the data");
    report(summaries_, "Left out as a summary");
    report(misshapen_, "Read as a gap for having too many or too few values");
    report(endingEarly_, "Read with gaps at the end for having too few values");
    report(halfWritten_, "Left out as half written");
    return found;
}

} // namespace dl::table
