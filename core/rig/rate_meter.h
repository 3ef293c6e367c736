// The period of a device, from the moments at which its lines arrive.
#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>

namespace dl {

/// The warning for a period that is more than a tenth off the record's, or else nothing. Both are in seconds.
std::optional<std::string> otherRateWarning(double period, double expected);

class RateMeter {
public:
    /// Takes lines that arrived together, and returns how many periods before them passed with no line at
    /// all. `known` is the period where the program keeps it, else 0.
    std::size_t take(std::size_t lines, double now, double known);

    /// In seconds. It is a median over the latest arrivals, so one stall does not move it.
    std::optional<double> period() const { return period_; }
    /// Whether enough lines have come to compare the period with another.
    bool isSettled() const { return arrivals_.size() > kLag; }

private:
    static constexpr std::size_t kLag = 8;
    static constexpr std::size_t kRemembered = 48;

    struct Mark {
        double time;
        std::size_t lines; ///< all up to then
    };

    std::deque<Mark> arrivals_;
    std::optional<double> period_;
};

} // namespace dl
