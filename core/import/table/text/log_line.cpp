#include "core/import/table/text/log_line.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/text/log_words.h"

#include <algorithm>

namespace dl::table {
namespace {

/// Walks along a line. The text since the last value is the gap, whose end labels the next.
class LineScanner {
public:
    LineScanner(std::string_view line, const std::set<std::string_view>& indexedWords, LogLine& result)
        : line_(line), indexedWords_(indexedWords), result_(result) {}

    void scan() {
        while (at_ < line_.size() && result_.values.size() <= kMaxColumns) {
            const char letter = line_[at_];
            const bool mayStartValue = isDigit(letter) || isAmong(letter, "+-.\xE2");
            if (!(mayStartValue && takeValue()) && !(isAmong(letter, ":=") && takeWordAfterMark())) {
                ++at_;
            }
        }
        noteStrayDigits(line_.substr(std::min(gapStart_, line_.size())));
    }

private:
    char letterAt(std::size_t place) const { return place < line_.size() ? line_[place] : '\0'; }
    std::size_t afterSpaces(std::size_t place) const {
        return std::min(line_.find_first_not_of(' ', place), line_.size());
    }
    bool markAt(std::size_t place) const { return isAmong(letterAt(afterSpaces(place)), ":="); }
    bool numberAt(std::size_t place) const {
        return numberLength(line_.substr(afterSpaces(place)), CommaInNumber::Separates) > 0;
    }
    bool wordCharacterAt(std::size_t place) const {
        return isLetter(letterAt(place)) || isDigit(letterAt(place)) || letterAt(place) == '_';
    }

    /// Not inside a name such as T1, x[0] or TIC-7. But T20.5 is a label and a value.
    bool startsWord() const {
        const char before = letterAt(at_ - 1);
        if (at_ == gapStart_ || isAmong(before, " \t,;|{}]):=\"'<>$*")) {
            return true;
        }
        if (isAmong(before, "[(/")) {
            return !wordCharacterAt(at_ - 2) || at_ - 1 == gapStart_;
        }
        if (!isLetter(before) || line_[at_] == '.') {
            return false;
        }
        const std::string_view number =
            line_.substr(at_, numberLength(line_.substr(at_), CommaInNumber::Separates));
        return std::ranges::count(number, '.') == 1 && !markAt(at_ + wordLength(line_.substr(at_)));
    }

    /// The label for a value that starts here. Only the end of a long gap can hold one.
    LoggedValue labelled() const {
        constexpr std::size_t kLongestLabel = 80;
        std::size_t start = std::max(gapStart_, at_ - std::min(at_, kLongestLabel));
        while (start < at_ && (static_cast<unsigned char>(line_[start]) & 0xC0U) == 0x80U) {
            ++start;
        }
        const std::string_view gap = line_.substr(start, at_ - start);
        const std::size_t last = gap.find_last_not_of(" \t\"'[(");
        if (last == std::string_view::npos) {
            return {};
        }
        if (gap[last] == '/' && trimmed(gap).size() == 1 && numbers_ > 0) {
            return {.tie = LabelTie::Target};
        }
        const bool marked = isAmong(gap[last], ":=");
        const std::string_view label = trailingLabel(marked ? gap.substr(0, last) : gap);
        if (label.empty() || (!marked && (isLogLevel(label) || switchPosition(label)))) {
            return {};
        }
        return {.label = label, .tie = marked ? LabelTie::Mark : LabelTie::Spaces};
    }

    bool takeValue() {
        if (!startsWord()) {
            return false;
        }
        const std::string_view rest = line_.substr(at_);
        std::size_t length = lengthOfNumber(rest);
        if (length == 0) {
            return false;
        }
        LoggedValue value = labelled();
        if (isAmong(letterAt(at_ + length), ":-/") || std::ranges::count(rest.substr(0, length), '.') > 1) {
            // The 1:20 of `Sensor 1:20` is no time, and nor is Teleplot's `level:1500:20`.
            const std::string_view stamp = rest.substr(0, stampLength(rest));
            if (!stamp.empty() &&
                (std::ranges::count(stamp, ':') != 1 || value.tie == LabelTie::None ||
                 (value.tie == LabelTie::Mark && length <= 2) || letterAt(at_ + length) != ':')) {
                takeStamp(value.tie == LabelTie::Mark ? value : LoggedValue{"received", {}, LabelTie::Stamp},
                          stamp.size());
                return true;
            }
        }
        const std::size_t withSuffix = length + wordLength(rest.substr(length));
        const bool spaced = value.tie == LabelTie::Spaces;
        if ((spaced && indexedWords_.contains(value.label)) ||
            (value.tie != LabelTie::Mark && markAt(at_ + withSuffix) && (spaced || withSuffix > length))) {
            at_ += withSuffix;
            return true;
        }
        if (const std::string_view clock = clockInBrackets(rest.substr(0, length));
            !clock.empty() && value.tie != LabelTie::Mark) {
            takeStamp({clock, {}, LabelTie::Stamp}, length);
            return true;
        }
        value.mayBeIndex = spaced && withSuffix <= 2 && letterAt(at_ + length) == ' ' &&
                           isLetter(letterAt(at_ + length + 1));
        // In X:1.5Y:2 the letters after a number are the next label.
        length = withSuffix > length && isAmong(letterAt(at_ + withSuffix), ":=")
                     ? length
                     : withSpacedUnit(withSuffix);
        notePrefix(value);
        add(value, length);
        ++numbers_;
        return true;
    }

    /// A comma between digits belongs to the number, unless that gives no number or brackets hold a list.
    std::size_t lengthOfNumber(std::string_view rest) {
        const std::size_t plain = numberLength(rest, CommaInNumber::Separates);
        if (plain == 0 || at_ < listEnd_ || letterAt(at_ + plain) != ',') {
            return plain;
        }
        const std::size_t whole = numberLength(rest, CommaInNumber::Allowed);
        if (whole == plain ||
            (!isAmong(letterAt(at_ - 1), "[(") && parseCell({rest.substr(0, whole)}).isValue())) {
            return whole;
        }
        listEnd_ = at_ + whole;
        return plain;
    }

    std::size_t withSpacedUnit(std::size_t length) const {
        const std::size_t start = at_ + length + 1;
        if (letterAt(start - 1) != ' ' || !isDigit(letterAt(start - 2))) {
            return length;
        }
        const std::size_t end = start + wordLength(line_.substr(start));
        const bool isLabel = markAt(end) || (letterAt(end) == ' ' && numberAt(end));
        return !isLabel && letterAt(start) != '/' && isUnit(line_.substr(start, end - start)) ? end - at_
                                                                                              : length;
    }

    /// The name of a time before all values: ESP-IDF's `I (1234)`, or the `[12.345]` of ROS and Linux.
    std::string_view clockInBrackets(std::string_view number) const {
        const char close = numbers_ == 0 ? letterAt(at_ + number.size()) : '\0';
        if (close == ')' && at_ >= 3 && line_[at_ - 1] == '(' && isAmong(line_[at_ - 3], "EWIDV") &&
            !wordCharacterAt(at_ - 4)) {
            return "millis";
        }
        const bool alone = close == ']' && trimmed(line_.substr(0, at_)).ends_with('[');
        return alone && number.find('.') != std::string_view::npos ? "timestamp" : "";
    }

    void takeStamp(const LoggedValue& value, std::size_t length) {
        add(value, length);
        // Zephyr puts microseconds after the milliseconds.
        if (letterAt(at_) == ',' && letterAt(at_ + 4) == ']' && numberAt(at_ + 1)) {
            at_ += 4;
        }
        gapStart_ = at_ += isAmong(letterAt(at_), ")]") ? 1 : 0;
        sourceStart_ = numbers_ == 0 ? at_ : sourceStart_;
    }

    void notePrefix(const LoggedValue& value) {
        const std::string_view gap = line_.substr(gapStart_, at_ - gapStart_);
        if (numbers_ > 0) {
            result_.isList |=
                value.tie == LabelTie::None && gap.find_first_of(",;") != std::string_view::npos;
            return;
        }
        const std::size_t end = value.label.empty() ? at_ : value.label.data() - line_.data();
        result_.source = line_.substr(sourceStart_, end - sourceStart_);
        // The grid reader knows the arrow of a serial monitor, and keeps a header behind it.
        result_.followsPrefix =
            at_ > 0 && isAmong(line_[at_ - 1], " ]:") && trimmed(gap) != "->" &&
            gap.find_first_of(",;\t") == std::string_view::npos &&
            (sourceStart_ > 0 || gap.starts_with('[') || isLogLevel(gap.substr(0, wordLength(gap))));
    }

    /// A word after a mark is a value, as in `y:ERR`, unless it is a label itself, as in `main: y: 2`.
    bool takeWordAfterMark() {
        const std::size_t mark = at_;
        const std::size_t start = std::min(line_.find_first_not_of(" \"'", mark + 1), line_.size());
        const std::size_t end = start + wordLength(line_.substr(start));
        const bool goesOn = markAt(end) || (letterAt(end) == ' ' && numberAt(end)) ||
                            isAmong(letterAt(afterSpaces(end)), "[(");
        if (end == start || numberAt(start) || goesOn) {
            return false;
        }
        at_ = start;
        const LoggedValue value = labelled();
        at_ = value.tie == LabelTie::Mark ? start : mark;
        if (value.tie == LabelTie::Mark) {
            add(value, end - start);
        }
        return value.tie == LabelTie::Mark;
    }

    void add(LoggedValue value, std::size_t length) {
        const bool inLine = value.tie == LabelTie::Mark || value.tie == LabelTie::Spaces;
        noteStrayDigits(
            line_.substr(gapStart_, (inLine ? value.label.data() - line_.data() : at_) - gapStart_));
        if (value.tie == LabelTie::None || value.tie == LabelTie::Target) {
            value.label = latestLabel_;
        } else if (inLine) {
            latestLabel_ = value.label;
        }
        value.text = line_.substr(at_, length);
        result_.values.push_back(value);
        gapStart_ = at_ += length;
    }

    void noteStrayDigits(std::string_view text) {
        for (const char letter : text) {
            result_.strayDigits = isDigit(letter) ? 31 * result_.strayDigits + letter : result_.strayDigits;
        }
    }

    std::string_view line_;
    const std::set<std::string_view>& indexedWords_;
    LogLine& result_;
    std::string_view latestLabel_ = "value";
    std::size_t at_ = 0;
    std::size_t gapStart_ = 0;
    std::size_t sourceStart_ = 0;
    std::size_t listEnd_ = 0;
    std::size_t numbers_ = 0;
};

} // namespace

void scanLogLine(std::string_view line, const std::set<std::string_view>& indexedWords, LogLine& into) {
    into = {.values = std::move(into.values)};
    into.values.clear();
    LineScanner(line, indexedWords, into).scan();
}

} // namespace dl::table
