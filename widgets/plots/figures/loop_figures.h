// The loop gain L and the sensitivity 1 / (1 + L) over frequency, with the margins marked.
#pragma once

#include "core/exploration/pictures/loop_picture.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

/// Each requires at least one curve.
Figure gainFigure(const LoopPicture& picture);
Figure phaseFigure(const LoopPicture& picture);
Figure sensitivityFigure(const LoopPicture& picture);
Figure nyquistFigure(const LoopPicture& picture);

} // namespace dl
