// The loop's frequency response, for the Bode and Nyquist plots.
#pragma once

#include "core/design/run_options.h"

namespace dl {

struct LoopCurve {
    std::vector<LoopPoint> points;
    Margins margins;
};

struct LoopPicture {
    /// One for each level and model, with the highest sensitivity peak first. Empty where no target can be
    /// held.
    std::vector<LoopCurve> curves;
    std::optional<LoopCurve> pid; ///< its worst
    double sampleTime = 0;
};

LoopPicture pictureLoop(const Study& study, const RunOptions& options, const std::optional<PidGains>& pid,
                        const Progress& progress);

} // namespace dl
