// What column names and units say.
#pragma once

#include "core/import/table/table.h"

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dl::table {

inline bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}

/// Counts every byte of a non-ASCII character as a letter.
inline bool isLetter(char letter) {
    const auto byte = static_cast<unsigned char>(letter);
    return byte >= 0x80 || ((byte | 0x20U) >= 'a' && (byte | 0x20U) <= 'z');
}

std::string lowerCase(std::string_view text);

bool isOneOf(std::string_view word, std::initializer_list<std::string_view> words);

/// The words of a name in lower case: `uEst_2 (V)` gives u, est, 2, v.
std::vector<std::string> wordsOf(std::string_view name);

/// Whether the text is a usual unit of measurement, such as `mV`, `rad/s` or `°C`.
bool isUnit(std::string_view text);

struct NameAndUnit {
    std::string_view name;
    std::string unit;
};

/// Takes a unit off the end of `Speed (rpm)`, `Speed [rpm]`, `speed_rpm` or `rate_deg_s`. The unit is
/// empty if there is none.
NameAndUnit splitUnit(std::string_view heading);

/// The length of a unit of time.
std::optional<double> secondsIn(std::string_view unit);

/// Numbers the later ones of equal names: `u`, `u #2`.
void makeNamesUnique(std::span<Column> columns);

/// The first few for a message: `a, b, c and 4 more`.
std::string someOf(std::span<const std::string> names);

} // namespace dl::table
