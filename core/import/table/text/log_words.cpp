#include "core/import/table/text/log_words.h"

#include "core/base/text.h"
#include "core/import/table/grid/timestamp.h"
#include "core/import/table/names.h"

#include <algorithm>

namespace dl::table {
namespace {

std::size_t stampWordEnd(std::string_view text, std::size_t from) {
    while (from < text.size() &&
           (isDigit(text[from]) || isLetter(text[from]) || isAmong(text[from], ":./+-_"))) {
        ++from;
    }
    return from - (from > 0 && text[from - 1] == ':' ? 1 : 0);
}

/// Of the apostrophe or no-break space before three digits, as in 1'000.
std::size_t thousandsGapLength(std::string_view text) {
    for (const std::string_view gap : {"'", "’", "\u00A0", "\u202F"}) {
        if (text.starts_with(gap) && std::ranges::count_if(text.substr(gap.size(), 3), isDigit) == 3) {
            return gap.size();
        }
    }
    return 0;
}

/// Where the label starts: after the last separator outside brackets, or after a field such as `[main]`.
std::size_t labelStart(std::string_view text) {
    int depth = 0;
    for (std::size_t end = text.size(); end > 0; --end) {
        const char letter = text[end - 1];
        const bool endsField = end < text.size() && (letter == ']' || (letter == '-' && text[end] == ' '));
        if (depth == 0 && (isAmong(letter, ",;|\t{}:=>\"'([") || (endsField && text[end] != '.'))) {
            return end;
        }
        depth += isAmong(letter, ")]") ? 1 : isAmong(letter, "([") ? -1 : 0;
    }
    return 0;
}

} // namespace

bool isLogLevel(std::string_view word) {
    return isOneOf(word, {"INFO", "DEBUG", "TRACE", "VERBOSE", "NOTICE", "WARN", "WARNING", "ERROR",
                          "CRITICAL", "FATAL", "INF", "DBG", "WRN", "info", "debug", "ok"});
}

std::size_t wordLength(std::string_view text) {
    std::size_t end = 0;
    while (end < text.size() &&
           (isDigit(text[end]) || isLetter(text[end]) || !isAmong(text[end], " \t,;|{}[]()\"':="))) {
        // A slash before a number starts the next value, as in 20C/35C.
        if (text[end] == '/' && end + 1 < text.size() && isDigit(text[end + 1])) {
            break;
        }
        ++end;
    }
    return end;
}

std::size_t stampLength(std::string_view text) {
    std::size_t end = stampWordEnd(text, 0);
    const std::string_view first = text.substr(0, end);
    const auto marks = std::ranges::count_if(first, [](char letter) { return isAmong(letter, "./-"); });
    if ((marks < 2 && first.find(':') == std::string_view::npos) || !parseTimestamp(first)) {
        return 0;
    }
    // A clock time may follow a date, and AM or milliseconds a clock time.
    for (int part = 0; part < 2 && end + 1 < text.size() && isAmong(text[end], " ,"); ++part) {
        const std::size_t next = stampWordEnd(text, end + 1);
        const bool afterClock = text.substr(0, end).find(':') != std::string_view::npos;
        const bool endsPrefix = next - end == 4 && next < text.size() && isAmong(text[next], " ]:");
        if (next == end + 1 || (afterClock && text[end] == ',' && !endsPrefix) ||
            !parseTimestamp(text.substr(0, next))) {
            break;
        }
        end = next;
    }
    return end;
}

std::size_t numberLength(std::string_view text, CommaInNumber comma) {
    const auto digitAt = [&](std::size_t at) { return at < text.size() && isDigit(text[at]); };
    const auto signAt = [&](std::size_t at) -> std::size_t {
        return text.substr(at).starts_with("−") ? 3 : at < text.size() && isAmong(text[at], "+-") ? 1 : 0;
    };
    std::size_t end = signAt(0);
    if (!digitAt(end) && !(text.substr(end).starts_with('.') && digitAt(end + 1))) {
        return 0;
    }
    while (end < text.size()) {
        const bool isMark = text[end] == '.' || (text[end] == ',' && comma == CommaInNumber::Allowed);
        if (digitAt(end) || (isMark && digitAt(end + 1))) {
            ++end;
        } else if (const std::size_t gap = thousandsGapLength(text.substr(end)); gap > 0) {
            end += gap;
        } else if (isAmong(text[end], "eE") && digitAt(end + 1 + signAt(end + 1))) {
            end += 1 + signAt(end + 1);
        } else {
            break;
        }
    }
    return end;
}

std::string_view trailingLabel(std::string_view text) {
    while (!text.empty() && isAmong(text.back(), " \"'")) {
        text.remove_suffix(1);
    }
    std::string_view label = text.substr(labelStart(text));
    while (label.starts_with(' ')) {
        label.remove_prefix(1);
    }
    for (std::size_t start = 0, space = label.find(' '); space != std::string_view::npos;
         space = label.find(' ', start)) {
        const bool level = isLogLevel(label.substr(start, space - start));
        start = level ? 0 : space + 1;
        label = level ? trimmed(label.substr(space)) : label;
    }
    if (label.starts_with('[') && label.find(']') + 1 == label.size()) {
        label = trimmed(label.substr(1, label.size() - 2));
    }
    const auto names = [](char letter) { return isLetter(letter) || isAmong(letter, "@%"); };
    return std::ranges::any_of(label, names) ? label : label.substr(label.size());
}

} // namespace dl::table
