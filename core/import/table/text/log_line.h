// The values in one line of a serial monitor or a log, and the labels that go with them.
#pragma once

#include <set>
#include <string_view>
#include <vector>

namespace dl::table {

/// What ties a value to its label.
enum class LabelTie {
    None,   ///< It has none, and goes by the one before it: `acc: 1, 2`.
    Spaces, ///< `speed 12`
    Mark,   ///< `speed: 12` or `speed=12`
    Target, ///< It follows a slash, as the set-point does in `T:20.1 /35.0`.
    Stamp   ///< It is the time that the logger put before the line.
};

struct LoggedValue {
    std::string_view label;
    std::string_view text; ///< With its unit. After a mark it may be any word.
    LabelTie tie = LabelTie::None;
    bool mayBeIndex = false; ///< Like the 1 in `Tank 1 level: 20`.
};

struct LogLine {
    std::vector<LoggedValue> values;
    std::string_view source;     ///< What stands between the stamp and the first label of a number.
    bool followsPrefix = false;  ///< The first value comes right after a logger's time or level.
    bool isList = false;         ///< Commas or semicolons set values without labels apart.
    std::size_t strayDigits = 0; ///< A hash of the digits in no value and no label; 0 without any.
};

/// After one of `indexedWords`, a number is part of the label. Reuses the room in `into`.
void scanLogLine(std::string_view line, const std::set<std::string_view>& indexedWords, LogLine& into);

} // namespace dl::table
