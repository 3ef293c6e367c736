#include "core/run/paused_learning.h"

#include "core/base/text.h"
#include "core/control/regulator.h"

namespace dl {

std::string reasonFor(const LearningPause& pause) {
    return "it made the measured error " + roundedText(pause.errorRatio) + " times as large, so the " +
           (pause.keepsBest ? "best" : "trained") + " weights are back";
}

std::optional<PausedLearning> pausedLearningOf(const Regulator& regulator, const Learning& learning) {
    const std::optional<LearningPause> pause = regulator.law().learningPause();
    if (!pause || learning.mode == LearningMode::Frozen) {
        return std::nullopt;
    }
    return PausedLearning{regulator.steps() - std::min(pause->steps + 1, regulator.steps()),
                          reasonFor(*pause)};
}

} // namespace dl
