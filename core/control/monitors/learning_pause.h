#pragma once

#include <cstddef>

namespace dl {

/// Learning has made the loop worse twice, and is held. See LearningMonitor.
struct LearningPause {
    std::size_t steps = 0;  ///< for which it has lasted
    double errorRatio = 1;  ///< the mean error with learning, over that without
    bool keepsBest = false; ///< else the weights are those of training
};

} // namespace dl
