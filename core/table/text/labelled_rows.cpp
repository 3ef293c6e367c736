#include "core/table/text/labelled_rows.h"

#include "core/base/text.h"
#include "core/table/grid/cell.h"
#include "core/table/grid/grid_reader.h"
#include "core/table/limits.h"
#include "core/table/names.h"
#include "core/table/text/delimited_rows.h"

#include <algorithm>
#include <map>

namespace dl::table {
namespace {

constexpr std::string_view kStampLabel = "received";
constexpr std::string_view kBetweenPairs = " \t,;|{}";

struct LabelledValue {
    std::string_view label;
    std::string_view value; ///< With its unit, if that is a usual one.
};

std::string_view withoutPairMarks(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t,;|{}\">"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\"") + 1);
}

/// A comma between digits belongs to the number.
std::size_t valueEnd(std::string_view text, std::size_t from) {
    std::size_t end = text.find_first_of(kBetweenPairs, from);
    while (end != std::string_view::npos && end > 0 && text[end] == ',' && end + 1 < text.size() &&
           isDigit(text[end - 1]) && isDigit(text[end + 1])) {
        end = text.find_first_of(kBetweenPairs, end + 1);
    }
    return std::min(end, text.size());
}

std::string_view takeLabelledValue(std::string_view& line) {
    line = trimmed(line);
    std::size_t end = valueEnd(line, 0);
    const std::string_view value = line.substr(0, end);
    if (line.substr(end).starts_with(' ')) {
        const std::size_t wordEnd = valueEnd(line, end + 1);
        const std::string_view word = line.substr(end + 1, wordEnd - end - 1);
        const std::string_view after =
            line.substr(std::min(line.find_first_not_of(' ', wordEnd), line.size()));
        const bool isNextLabel = after.starts_with(':') || after.starts_with('=');
        if (isUnit(word) && !isNextLabel) {
            end = wordEnd;
        } else if (after.empty() || kBetweenPairs.find(after.front()) != std::string_view::npos) {
            if (word.find_first_of(":=") == std::string_view::npos) {
                line.remove_prefix(wordEnd);
                return value;
            }
        }
    }
    const std::string_view withUnit = line.substr(0, end);
    line.remove_prefix(end);
    return withUnit;
}

std::vector<LabelledValue> labelledValuesOf(std::string_view line) {
    std::vector<LabelledValue> pairs;
    std::string_view stamp = takeMonitorStamp(line);
    if (const std::string_view word = line.substr(0, line.find(' ')); stamp.empty() && parseTimestamp(word)) {
        const std::string_view twoWords = line.substr(0, line.find(' ', word.size() + 1));
        stamp = parseTimestamp(twoWords) ? twoWords : word;
        line.remove_prefix(stamp.size());
    }
    while (pairs.size() <= kMaxColumns) {
        const std::size_t mark = line.find_first_of(":=");
        const std::string_view label = withoutPairMarks(line.substr(0, mark));
        if (mark == std::string_view::npos || label.empty() || !isLetter(label.front()) ||
            label.find_first_of(",;\t") != std::string_view::npos) {
            break;
        }
        // `Mon 10:30:00` is a time, and no label.
        if (isDigit(label.back()) && line[mark] == ':' && line.find(':', mark + 1) == mark + 3 &&
            isDigit(line[mark + 2]) && isDigit(line[mark + 1])) {
            break;
        }
        line.remove_prefix(mark + 1);
        pairs.push_back({label, takeLabelledValue(line)});
    }
    if (!pairs.empty() && !stamp.empty()) {
        pairs.push_back({kStampLabel, stamp});
    }
    return pairs;
}

} // namespace

LabelledRows::LabelledRows(std::string_view text, std::size_t linesBefore)
    : text_(text), rest_(text), linesBefore_(linesBefore), line_(linesBefore) {
    constexpr std::size_t kLeadingLines = 500;
    std::vector<std::vector<LabelledValue>> lines;
    std::map<std::string_view, std::size_t> uses;
    std::size_t mostUses = 0;
    while (!text.empty() && lines.size() < kLeadingLines) {
        if (const std::string_view line = trimmed(takeLine(text)); !line.empty()) {
            for (const LabelledValue& pair : lines.emplace_back(labelledValuesOf(line))) {
                if (pair.label != kStampLabel && parseCell({pair.value}).isValue()) {
                    mostUses = std::max(mostUses, ++uses[pair.label]);
                }
            }
        }
    }
    uses[kStampLabel] = mostUses;
    std::size_t labelledLines = 0;
    for (std::vector<LabelledValue>& pairs : lines) {
        std::erase_if(pairs, [&](const LabelledValue& pair) { return uses[pair.label] < 2 + mostUses / 10; });
        labelledLines += pairs.empty() || pairs.front().label == kStampLabel ? 0 : 1;
    }
    if (3 * labelledLines <= lines.size()) {
        return;
    }
    // The first line is often cut short, so a fullest one sets the order.
    const auto pairCount = [](const std::vector<LabelledValue>& pairs) { return pairs.size(); };
    const std::vector<LabelledValue> fullest = std::ranges::max(lines, {}, pairCount);
    lines.insert(lines.begin(), fullest);
    for (const std::vector<LabelledValue>& pairs : lines) {
        for (const LabelledValue& pair : pairs) {
            if (std::ranges::find(labels_, pair.label) == labels_.end()) {
                labels_.push_back(pair.label);
                checkTableSize(labels_.size(), 0);
            }
        }
    }
    std::ranges::stable_partition(labels_, [](std::string_view label) { return label != kStampLabel; });
    rowPerLine_ = fullest.size() == labels_.size();
}

std::optional<Table> LabelledRows::read(const ReadOptions& options, Progress& progress) {
    const GridStyle style;
    const std::vector<Row> leading = leadingRows(*this);
    const std::optional<BodyShape> body = BodyShape::of(leading);
    if (!body) {
        return std::nullopt;
    }
    Layout layout{.body = *body, .names = {labels_.begin(), labels_.end()}};
    if (!rowPerLine_) {
        layout.warnings.push_back(
            "The values stand on separate lines, and each " + inQuotes(labels_.front()) +
            " was taken to start a row. If another label does, set data.skip_lines to start at it.");
    }
    return readGrid(*this, layout, options, style, progress);
}

void LabelledRows::rewind() {
    rest_ = text_;
    line_ = linesBefore_;
}

double LabelledRows::shareRead() const {
    return 1 - static_cast<double>(rest_.size()) / static_cast<double>(text_.size());
}

bool LabelledRows::next(Row& row) {
    row.fields.clear();
    std::size_t nextColumn = 0;
    while (!rest_.empty()) {
        std::string_view after = rest_;
        const std::string_view line = takeLine(after);
        const std::vector<LabelledValue> pairs = labelledValuesOf(trimmed(line));
        for (const LabelledValue& pair : pairs) {
            const std::size_t column = std::ranges::find(labels_, pair.label) - labels_.begin();
            if (column == labels_.size() || (pair.label == kStampLabel && row.fields.empty())) {
                continue;
            }
            if (!row.fields.empty() && &pair == pairs.data() && column < nextColumn) {
                return true;
            }
            if (row.fields.empty()) {
                row.fields.resize(labels_.size());
                row.line = line_ + 1;
                row.text = line;
            }
            row.fields[column].text = pair.value;
            nextColumn = pair.label == kStampLabel ? nextColumn : column + 1;
        }
        row.unterminated = line.size() == rest_.size();
        rest_ = after;
        ++line_;
        if (rowPerLine_ && row.fields.empty() && !trimmed(line).empty()) {
            // A message or a garbled line: an empty row breaks the record there.
            row.fields.resize(labels_.size());
            row.line = line_;
        }
        if (rowPerLine_ && !row.fields.empty()) {
            break;
        }
    }
    return !row.fields.empty();
}

} // namespace dl::table
