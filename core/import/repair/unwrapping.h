// Counters and angles that start again at the other end of their range.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace dl::importing {

struct Wraps {
    double period = 0;
    std::size_t count = 0;
    std::size_t firstRow = 0; ///< From 0.
};

/// Makes the values continuous if they wrap round at 2π, 360 or a power of two from `leastPeriod` up. They
/// must run into one end of that range and out of the other at about the same pace, which a signal that
/// merely jumps does not. After one of the ascending `breaks`, a value that is far off starts afresh.
std::optional<Wraps> unwrap(std::vector<double>& values, std::span<const std::size_t> breaks,
                            double leastPeriod = 0);

/// `2π`, `360` or `65536`.
std::string periodText(double period);
/// The note on a column that was unwrapped goes on with that text.
std::string wrapNoteStart(std::string_view column);
/// The period that such a note gives for the column, or 0.
double wrapPeriodIn(std::span<const std::string> notes, std::string_view column);

} // namespace dl::importing
