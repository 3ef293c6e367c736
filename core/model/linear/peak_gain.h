// A stable system's impulse response, and its ℓ₁ norm: the most that a bounded input can move each output.
#pragma once

#include "core/base/progress.h"
#include "core/model/linear/transfer_matrix.h"

#include <functional>
#include <optional>

namespace dl {

/// From the frequency response, by an inverse FFT that is lengthened until the response has died out. `steps`
/// is a guess at how long that takes. Nothing where it lasts longer than a million steps.
std::optional<std::vector<std::vector<double>>>
impulseResponses(const std::function<Phasors(const Frequency&)>& response, std::size_t outputs,
                 std::size_t steps, const Progress& progress);

/// Of those responses.
std::optional<std::vector<double>> peakGains(const std::function<Phasors(const Frequency&)>& response,
                                             std::size_t outputs, std::size_t steps,
                                             const Progress& progress);

} // namespace dl
