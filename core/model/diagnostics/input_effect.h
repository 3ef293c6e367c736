// Why a record teaches no controller, where a simple look at it can tell.
#pragma once

#include "core/numeric/training_data.h"

#include <optional>

namespace dl {

struct InputEffect {
    bool shows = false; ///< whether the input moves the signal at all, at any dead time
    /// The input at which its effect turns round, where inputs on both sides of it look alike. Physical.
    std::optional<double> fold;
};

/// From what the input explains of the signal beyond what its own past does.
InputEffect inputEffect(const TrainingData& data, std::size_t signal);

/// Whether more input raises the signal, where it clearly went to a new level after each of several steps.
/// Means over the holds show that under any ripple.
std::optional<bool> directionOfSteps(const TrainingData& data, std::size_t signal);

/// Whether the input takes both signs while the signal comes down to zero and never below.
bool looksUnsigned(const TrainingData& data, std::size_t signal);

/// A signal that grows without bound, so that the end of the record dwarfs the rest.
std::optional<std::size_t> explodingSignal(const TrainingData& data);

} // namespace dl
