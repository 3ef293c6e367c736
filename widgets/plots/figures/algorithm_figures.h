// The parts of one step of Algorithm 1, each as two figures and in words.
#pragma once

#include "core/exploration/pictures/algorithm_picture.h"
#include "widgets/plots/figure_plot.h"

namespace dl {

/// In the algorithm's order.
enum class AlgorithmPart { Sample, Centre, Slab, Projection, Strip };

struct AlgorithmScene {
    const AlgorithmPicture& picture;
    const TrainingData& data;
    AlgorithmPart part;
    double progress = 1; ///< from 0 to 1, how far the part's projection has gone
};

/// The plane of ω while the dictionary grows, and then that of the weights.
Figure algorithmPlaneFigure(const AlgorithmScene& scene);
/// f against the next state, through the point that the part concerns.
Figure algorithmSliceFigure(const AlgorithmScene& scene);
QString algorithmCaption(const AlgorithmScene& scene);

} // namespace dl
