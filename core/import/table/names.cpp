#include "core/import/table/names.h"

#include "core/base/text.h"

#include <algorithm>
#include <set>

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
                   {"rpm",   "rps",     "deg",  "degc",   "degf", "degree", "degrees", "pct",     "volt",
                    "volts", "amp",     "amps", "ampere", "psi",  "ppm",    "db",      "count",   "counts",
                    "ticks", "lux",     "lx",   "rev",    "in",   "ft",     "lbf",     "percent", "%rh",
                    "hz",    "celsius", "lb",   "lbs",    "oz",   "gf",     "kgf",     "mph",     "lpm",
                    "gpm",   "slm",     "sccm", "torr",   "mmhg", "m3",     "mol",     "steps",   "pulses"});
}

/// `rate_deg_s`, `flow_l_per_min` and `acc m/s2` end in a unit of time, but are no times.
std::optional<NameAndUnit> splitRate(std::string_view before, std::string_view last) {
    const bool squared = isOneOf(last, {"s2", "s^2", "s²"});
    if (!squared && !secondsIn(last)) {
        return std::nullopt;
    }
    const bool saysPer = before.ends_with("_per") || before.ends_with(" per");
    before.remove_suffix(saysPer ? 4 : 0);
    const std::size_t mark = before.find_last_of("_ ");
    const std::string_view amount = before.substr(mark + 1);
    const std::string per = '/' + std::string(squared ? "s²" : last);
    // After an underscore a lone capital is more often a subscript, as in time_A_s.
    const bool isAmount = isUnit(amount) && !secondsIn(amount) && amount != "in" &&
                          (amount.size() > 1 || isOneOf(amount, {"m", "l", "L", "g", "°"}));
    if (isAmount) {
        return NameAndUnit{mark == std::string_view::npos ? before : trimmed(before.substr(0, mark)),
                           std::string(amount) + per};
    }
    return saysPer ? std::optional(NameAndUnit{before, '1' + per}) : std::nullopt;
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
                return {trimmed(heading.substr(0, open)), std::string(unit)};
            }
        }
    } else if (const std::size_t mark = heading.find_last_of("_ /"); mark != std::string_view::npos) {
        // A lone letter is more often a subscript, as in x_m or tank_A, and `in` more often a word.
        const std::string_view unit = heading.substr(mark + 1);
        if (std::optional<NameAndUnit> rate = splitRate(heading.substr(0, mark), unit)) {
            return *rate;
        }
        if (isUnit(unit) && unit != "in" && (unit.size() > 1 || isOneOf(unit, {"s", "V", "%"}))) {
            return {trimmed(heading.substr(0, mark)), std::string(unit)};
        }
    }
    return {heading, {}};
}

std::optional<double> secondsIn(std::string_view unit) {
    const std::string word = lowerCase(unit);
    if (isOneOf(word, {"s", "sec", "sek", "secs", "second", "seconds"})) {
        return 1;
    }
    if (isOneOf(word, {"ms", "msec", "millitm", "millis", "millisecond", "milliseconds"})) {
        return 1e-3;
    }
    if (isOneOf(word, {"us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"})) {
        return 1e-6;
    }
    if (isOneOf(word, {"ns", "nsec", "nanosec", "nsecs", "nanoseconds"})) {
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

void makeNamesUnique(std::span<Column> columns) {
    std::set<std::string> used;
    for (Column& column : columns) {
        const std::string heading = column.name.empty() ? "unnamed" : column.name;
        column.name = heading;
        for (std::size_t copy = 2; !used.insert(column.name).second; ++copy) {
            column.name = heading + " #" + std::to_string(copy);
        }
    }
}

std::string someOf(std::span<const std::string> names) {
    constexpr std::size_t kMostNamed = 12;
    const std::span<const std::string> named = names.first(std::min(kMostNamed, names.size()));
    const std::size_t more = names.size() - named.size();
    return join(named, ", ") + (more > 0 ? " and " + std::to_string(more) + " more" : "");
}

} // namespace dl::table
