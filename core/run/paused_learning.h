#pragma once

#include <optional>
#include <string>

namespace dl {

class Regulator;
struct Learning;
struct LearningPause;

struct PausedLearning {
    std::size_t step; ///< at which the pause began
    std::string reason;
};

/// A clause without a full stop.
std::string reasonFor(const LearningPause& pause);

/// Nothing while the regulator learns, or is not meant to.
std::optional<PausedLearning> pausedLearningOf(const Regulator& regulator, const Learning& learning);

} // namespace dl
