#include "core/import/table/grid/timestamp.h"

#include "core/import/table/names.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

namespace dl::table {
namespace {

constexpr std::int64_t kNanosecondsPerSecond = 1'000'000'000;

struct DigitRun {
    int value = 0;
    std::size_t digits = 0;
};

DigitRun takeDigits(std::string_view& text, std::size_t most) {
    DigitRun run;
    for (; run.digits < most && !text.empty() && isDigit(text.front()); ++run.digits) {
        run.value = 10 * run.value + (text.front() - '0');
        text.remove_prefix(1);
    }
    return run;
}

/// The letter taken from the front, or 0 if it is none of `letters`.
char takeOneOf(std::string_view& text, std::string_view letters) {
    if (text.empty() || letters.find(text.front()) == std::string_view::npos) {
        return 0;
    }
    const char letter = text.front();
    text.remove_prefix(1);
    return letter;
}

int takeMonthName(std::string_view& text) {
    constexpr std::array<std::string_view, 12> kMonths{"january",   "february", "march",    "april",
                                                       "may",       "june",     "july",     "august",
                                                       "september", "october",  "november", "december"};
    const std::size_t size = std::ranges::find_if_not(text, isLetter) - text.begin();
    if (size < 3) {
        return 0;
    }
    const std::string word = lowerCase(text.substr(0, size));
    for (std::size_t month = 0; month < kMonths.size(); ++month) {
        if (kMonths[month].starts_with(word)) {
            text.remove_prefix(size);
            return static_cast<int>(month) + 1;
        }
    }
    return 0;
}

std::optional<std::int64_t> daysSince1970(DigitRun year, int month, int day) {
    if ((year.digits != 2 && year.digits != 4) || month > 12 || day > 31) {
        return std::nullopt;
    }
    const auto date = std::chrono::year(year.value + (year.digits == 2 ? 2000 : 0)) / month / day;
    if (!date.ok()) {
        return std::nullopt;
    }
    return std::chrono::sys_days(date).time_since_epoch().count();
}

/// Leaves `text` as it is unless it starts with a date.
Timestamp takeDate(std::string_view& text) {
    std::string_view rest = text;
    const int leadingMonth = takeMonthName(rest);
    const DigitRun first = leadingMonth != 0 ? DigitRun{leadingMonth, 2} : takeDigits(rest, 4);
    const char mark = takeOneOf(rest, "-/. ");
    const int middleMonth = takeMonthName(rest);
    const int second = middleMonth != 0 ? middleMonth : takeDigits(rest, 2).value;
    const bool named = leadingMonth != 0 || middleMonth != 0;
    takeOneOf(rest, named ? "," : "");
    if (mark == 0 || (mark == ' ' && !named) || takeOneOf(rest, "-/. ") != mark) {
        return {};
    }
    const DigitRun third = takeDigits(rest, 4);
    Timestamp stamp;
    if (first.digits == 4) {
        stamp.dayFirst = stamp.monthFirst = daysSince1970(first, second, third.value);
    } else if (leadingMonth != 0) {
        stamp.dayFirst = stamp.monthFirst = daysSince1970(third, first.value, second);
    } else {
        stamp.dayFirst = daysSince1970(third, second, first.value);
        // Nobody who writes dates with points puts the month first.
        stamp.monthFirst = named || mark == '.' ? stamp.dayFirst : daysSince1970(third, first.value, second);
    }
    if (stamp.hasDate()) {
        text = rest;
    }
    return stamp;
}

std::int64_t takeNanoseconds(std::string_view& text) {
    const DigitRun run = takeDigits(text, 9);
    takeDigits(text, 9);
    std::int64_t nanoseconds = run.value;
    for (std::size_t digit = run.digits; digit < 9; ++digit) {
        nanoseconds *= 10;
    }
    return nanoseconds;
}

int takeZoneOffset(std::string_view& text) {
    if (isOneOf(text, {"Z", "UTC", "GMT"})) {
        text = {};
    }
    const char sign = text.size() >= 3 ? takeOneOf(text, "+-") : '\0';
    if (sign == 0) {
        return 0;
    }
    const int hours = takeDigits(text, 2).value;
    takeOneOf(text, ":");
    return (sign == '-' ? -60 : 60) * (60 * hours + takeDigits(text, 2).value);
}

bool readClock(std::string_view text, Timestamp& stamp) {
    DigitRun hours = takeDigits(text, 4);
    if (hours.digits == 0 || takeOneOf(text, ":") == 0) {
        return false;
    }
    DigitRun minutes = takeDigits(text, 2);
    const bool hasSeconds = takeOneOf(text, ":") != 0;
    DigitRun seconds = hasSeconds ? takeDigits(text, 2) : DigitRun{0, 2};
    const bool hasFraction = takeOneOf(text, ".,:") != 0;
    const std::int64_t fraction = hasFraction ? takeNanoseconds(text) : 0;
    if (minutes.digits == 0 || seconds.digits == 0 || minutes.value > 59 || seconds.value > 60) {
        return false;
    }
    stamp.mayBeMinutes = !hasSeconds && !hasFraction && !stamp.hasDate() && text.empty();
    if (hasFraction && !hasSeconds) {
        seconds = std::exchange(minutes, std::exchange(hours, {}));
        stamp.period = 3600;
    }
    takeOneOf(text, " ");
    if (const std::string half = lowerCase(text); half == "am" || half == "pm") {
        hours.value = hours.value % 12 + (half == "pm" ? 12 : 0);
        text = {};
    }
    const std::int64_t whole = 3600 * hours.value + 60 * minutes.value + seconds.value - takeZoneOffset(text);
    stamp.nanoseconds = whole * kNanosecondsPerSecond + fraction;
    return text.empty();
}

} // namespace

std::optional<Timestamp> parseTimestamp(std::string_view text) {
    if (text.starts_with('[') && text.ends_with(']')) {
        text = text.substr(1, text.size() - 2);
    }
    Timestamp stamp = takeDate(text);
    if (stamp.hasDate()) {
        if (text.empty()) {
            return stamp;
        }
        while (takeOneOf(text, "T ,_") != 0) {
        }
    }
    return readClock(text, stamp) ? std::optional(stamp) : std::nullopt;
}

} // namespace dl::table
