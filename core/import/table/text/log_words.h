// The pieces of a logged line: times, numbers and labels.
#pragma once

#include <string_view>

namespace dl::table {

inline bool isAmong(char letter, std::string_view letters) {
    for (const char each : letters) {
        if (each == letter) {
            return true;
        }
    }
    return false;
}

/// INFO, DEBUG and their like.
bool isLogLevel(std::string_view word);

/// The length of the word at the front, which ends at a space, a separator, a bracket or a mark.
std::size_t wordLength(std::string_view text);

/// The length of the date, the clock time or both at the front, or 0.
std::size_t stampLength(std::string_view text);

enum class CommaInNumber { Allowed, Separates };

/// The length of the number at the front, without a unit, or 0.
std::size_t numberLength(std::string_view text, CommaInNumber comma);

/// The label that the text ends in, without what a logger or an earlier value put before it. May be empty.
std::string_view trailingLabel(std::string_view text);

} // namespace dl::table
