#include "core/table/names.h"

#include "core/base/text.h"

#include <algorithm>

namespace dl::table {
namespace {

bool isCapital(char letter) {
    return letter >= 'A' && letter <= 'Z';
}

bool isSimpleUnit(std::string_view text) {
    const auto isSymbol = [](std::string_view symbol) {
        return isOneOf(symbol, {"s",  "m",  "g",   "A",   "V", "W", "N", "K",   "J",  "Pa",
                                "Hz", "Nm", "bar", "rad", "l", "L", "Ω", "Ohm", "Wh", "Ah"});
    };
    for (const std::string_view prefix : {"", "m", "k", "M", "c", "h", "n", "u", "µ", "μ"}) {
        if (text.starts_with(prefix) && isSymbol(text.substr(prefix.size()))) {
            return true;
        }
    }
    return secondsIn(text) || isOneOf(text, {"C", "F", "v", "°", "°C", "°F", "℃", "%"}) ||
           isOneOf(lowerCase(text),
                   {"rpm",   "rps",     "deg",   "degc", "degf",   "degree", "degrees", "pct",
                    "volt",  "volts",   "amp",   "amps", "ampere", "psi",    "ppm",     "db",
                    "count", "counts",  "ticks", "lux",  "lx",     "rev",    "in",      "ft",
                    "lbf",   "percent", "%rh",   "hz",   "celsius"});
}

} // namespace

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        letter = isCapital(letter) ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return lower;
}

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::find(words, word) != words.end();
}

std::vector<std::string> wordsOf(std::string_view name) {
    std::string spaced;
    char previous = ' ';
    for (const char letter : name) {
        if (isDigit(letter) != isDigit(previous) || (isCapital(letter) && !isCapital(previous))) {
            spaced += ' ';
        }
        spaced += isLetter(letter) || isDigit(letter) ? letter : ' ';
        previous = letter;
    }
    return split(lowerCase(spaced), " ");
}

bool isUnit(std::string_view text) {
    constexpr std::size_t kLongestUnit = 16;
    if (text.empty() || text.size() > kLongestUnit || isDigit(text.front())) {
        return false;
    }
    if (isSimpleUnit(text)) {
        return true;
    }
    const std::vector<std::string> factors = split(text, "/*");
    return !factors.empty() && std::ranges::all_of(factors, [](std::string_view factor) {
        for (const std::string_view power : {"^2", "^3", "^-1", "²", "³"}) {
            factor.remove_suffix(factor.ends_with(power) ? power.size() : 0);
        }
        return isSimpleUnit(factor);
    });
}

NameAndUnit splitUnit(std::string_view heading) {
    if (heading.ends_with(')') || heading.ends_with(']')) {
        const std::size_t open = heading.rfind(heading.back() == ')' ? '(' : '[');
        if (open != std::string_view::npos) {
            const std::string_view unit = trimmed(heading.substr(open + 1, heading.size() - open - 2));
            const bool isIndex = parseNumber(unit) || isOneOf(unit, {"t", "k"}) || unit.starts_with("t-");
            if (!isIndex) {
                return {trimmed(heading.substr(0, open)), unit};
            }
        }
    } else if (const std::size_t mark = heading.find_last_of("_ /"); mark != std::string_view::npos) {
        // A lone letter is more often a subscript, as in x_m or tank_A, and `in` more often a word.
        const std::string_view unit = heading.substr(mark + 1);
        if (isUnit(unit) && unit != "in" && (unit.size() > 1 || isOneOf(unit, {"s", "V", "%"}))) {
            return {trimmed(heading.substr(0, mark)), unit};
        }
    }
    return {heading, {}};
}

std::optional<double> secondsIn(std::string_view unit) {
    const std::string word = lowerCase(unit);
    if (isOneOf(word, {"s", "sec", "sek", "secs", "second", "seconds"})) {
        return 1;
    }
    if (isOneOf(word, {"ms", "msec", "millis", "millisecond", "milliseconds"})) {
        return 1e-3;
    }
    if (isOneOf(word, {"us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"})) {
        return 1e-6;
    }
    if (isOneOf(word, {"ns", "nsec", "nanoseconds"})) {
        return 1e-9;
    }
    if (isOneOf(word, {"min", "mins", "minute", "minutes"})) {
        return 60;
    }
    if (isOneOf(word, {"h", "hr", "hour", "hours"})) {
        return 3600;
    }
    return isOneOf(word, {"day", "days"}) ? std::optional(86400.0) : std::nullopt;
}

} // namespace dl::table
