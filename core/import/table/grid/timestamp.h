// Clock times and dates as people and loggers write them.
#pragma once

#include "core/import/table/table.h"

#include <cstdint>
#include <string_view>

namespace dl::table {

inline constexpr std::int64_t kSecondsPerDay = 86'400;

struct Timestamp {
    /// Days since 1970 under each reading of the date. Both are empty for a bare clock time.
    std::optional<std::int64_t> dayFirst;
    std::optional<std::int64_t> monthFirst;
    /// Since midnight, less the zone's offset. Whole numbers keep differences exact.
    std::int64_t nanoseconds = 0;
    /// The span after which a bare clock starts again: a day, or an hour for `mm:ss.f`.
    std::int64_t period = kSecondsPerDay;

    bool mayBeMinutes = false; ///< A bare `10:30`, which was read as hours and minutes.

    bool hasDate() const { return dayFirst || monthFirst; }
};

std::optional<Timestamp> parseTimestamp(std::string_view text);

} // namespace dl::table
