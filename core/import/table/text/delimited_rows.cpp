#include "core/import/table/text/delimited_rows.h"

#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"

#include <algorithm>

namespace dl::table {
namespace {

constexpr std::size_t kLongestQuotedField = 4096;

bool isLineEnd(char letter) {
    return letter == '\n' || letter == '\r';
}

char letterOf(Separator separator) {
    switch (separator) {
    case Separator::Semicolon:
        return ';';
    case Separator::Tab:
        return '\t';
    case Separator::Spaces:
        return ' ';
    default:
        return ',';
    }
}

std::size_t lettersReadAsValues(std::string_view text, Separator separator) {
    DelimitedRows source(text, separator, 0);
    std::size_t letters = 0;
    for (const Row& row : leadingRows(source)) {
        std::string_view line = row.text;
        const std::size_t stamps = takeMonitorStamp(line).empty() ? 0 : 1;
        if (row.fields.size() < 2 + stamps) {
            continue;
        }
        for (const Field& field : row.fields) {
            // What looks like an unknown unit may as well be the next field.
            const Cell cell = parseCell(field);
            letters += !cell.isValue() ? 0 : cell.unknownUnit ? 1 : field.text.size();
        }
    }
    return letters;
}

} // namespace

std::string_view takeLine(std::string_view& text) {
    const std::string_view line = text.substr(0, std::ranges::find_if(text, isLineEnd) - text.begin());
    text.remove_prefix(line.size());
    const std::size_t end = text.starts_with("\r\r\n") ? 3 : text.starts_with("\r\n") ? 2 : 1;
    text.remove_prefix(std::min(end, text.size()));
    return line;
}

std::string_view takeMonitorStamp(std::string_view& line) {
    constexpr std::string_view kArrow = " ->";
    constexpr std::size_t kStampLength = std::string_view("12:00:01.250").size();
    const std::string_view stamp = line.substr(0, kStampLength);
    if (!line.substr(stamp.size()).starts_with(kArrow) || !parseTimestamp(stamp)) {
        return {};
    }
    line.remove_prefix(stamp.size() + kArrow.size());
    return stamp;
}

DelimitedRows::DelimitedRows(std::string_view text, Separator separator, std::size_t linesBefore)
    : text_(text), rest_(text), separator_(letterOf(separator)), linesBefore_(linesBefore),
      line_(linesBefore) {}

void DelimitedRows::rewind() {
    rest_ = text_;
    line_ = linesBefore_;
}

double DelimitedRows::shareRead() const {
    return text_.empty() ? 1 : 1 - static_cast<double>(rest_.size()) / static_cast<double>(text_.size());
}

bool DelimitedRows::endsField(char letter) const {
    return letter == separator_ || isLineEnd(letter) || (separator_ == ' ' && letter == '\t');
}

void DelimitedRows::skipPadding() {
    while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t')) {
        rest_.remove_prefix(1);
    }
}

// A quotation mark that is not closed at the end of a field is ordinary text and swallows no rows.
std::optional<std::string_view> DelimitedRows::takeQuoted() {
    if (!rest_.starts_with('"')) {
        return std::nullopt;
    }
    const std::string_view window = rest_.substr(0, kLongestQuotedField);
    std::size_t close = window.find('"', 1);
    while (close != std::string_view::npos && window.substr(close).starts_with("\"\"")) {
        close = window.find('"', close + 2);
    }
    if (close == std::string_view::npos) {
        return std::nullopt;
    }
    std::size_t end = close + 1;
    while (end < window.size() && window[end] == ' ' && separator_ != ' ') {
        ++end;
    }
    if (end < rest_.size() && !endsField(rest_[end])) {
        return std::nullopt;
    }
    const std::string_view field = rest_.substr(1, close - 1);
    line_ += std::ranges::count(field, '\n');
    rest_.remove_prefix(end);
    return field;
}

std::string_view DelimitedRows::takePlain() {
    std::size_t end = 0;
    while (end < rest_.size() && !endsField(rest_[end])) {
        ++end;
    }
    const std::string_view field = rest_.substr(0, end);
    rest_.remove_prefix(end);
    return field;
}

bool DelimitedRows::next(Row& row) {
    if (rest_.empty()) {
        return false;
    }
    const std::string_view start = rest_;
    row.line = ++line_;
    row.fields.clear();
    if (const std::string_view stamp = takeMonitorStamp(rest_); !stamp.empty()) {
        row.fields.push_back({stamp});
    }
    // One field beyond the limit is enough for the caller to refuse the row.
    while (row.fields.size() <= kMaxColumns + 1) {
        skipPadding();
        if (separator_ == ' ' && (rest_.empty() || isLineEnd(rest_.front()))) {
            break;
        }
        const std::optional<std::string_view> quoted = takeQuoted();
        row.fields.push_back({withoutPadding(quoted ? *quoted : takePlain())});
        if (rest_.empty() || isLineEnd(rest_.front())) {
            break;
        }
        rest_.remove_prefix(1);
    }
    row.text = start.substr(0, start.size() - rest_.size());
    row.unterminated = rest_.empty();
    takeLine(rest_);
    if (row.fields.size() == 1 && row.fields.front().text.empty()) {
        row.fields.clear();
    }
    return true;
}

Separator detectSeparator(std::string_view text) {
    Separator best = Separator::Comma;
    std::size_t most = 0;
    for (const Separator each : {Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Spaces}) {
        // Spaces cut at every tab and find a few numbers more in any text, so against tabs they must win
        // clearly.
        const std::size_t margin = each == Separator::Spaces && best == Separator::Tab ? most / 2 : 0;
        if (const std::size_t letters = lettersReadAsValues(text, each); letters > most + margin) {
            best = each;
            most = letters;
        }
    }
    return best;
}

} // namespace dl::table
