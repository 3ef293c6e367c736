// Whether a signal is a linear function of others, to within the rounding of their last digits. No
// measurement is, so a logger has computed it.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace dl::importing {

struct RoundedSignal {
    std::span<const double> values;
    double digit = 0; ///< The step to which they were rounded.
};

/// With the digit that the decimals of the values show.
RoundedSignal roundedSignalOf(std::span<const double> values);

struct LaggedSignal {
    RoundedSignal signal;
    std::size_t lag = 0;
};

/// The weights of `causes`, then of `given`, and a constant, whose sum is the target in at least that share
/// of the rows. Empty if there are none, or if `given` alone come near to that.
std::optional<std::vector<double>> exactRelation(const RoundedSignal& target,
                                                 std::span<const LaggedSignal> causes,
                                                 std::span<const LaggedSignal> given, double share);

} // namespace dl::importing
