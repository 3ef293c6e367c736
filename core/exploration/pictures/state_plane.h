// A proven region in two dimensions, in physical units. The tracked signal runs across. Upward runs the next
// state, with any third one projected away, or the input where there is no other state.
#pragma once

#include "core/exploration/pictures/controller_picture.h"

namespace dl {

struct StatePlane {
    std::size_t across = 0;
    std::optional<std::size_t> upward; ///< nothing for the input
    Signal acrossSignal;               ///< these two have no values
    Signal upwardSignal;
    Interval acrossRange;
    Interval upwardRange;

    std::size_t columns = 0;
    std::size_t closedLayers = 0;
    /// Row by row from the bottom: the first layer that holds each cell. See ProvenRegion::layerOf.
    std::vector<std::size_t> layers;
    Points data;
    Points steadyStates;
    Points leaks;

    /// The latest steps of a run.
    Points pathOf(const Trace& trace, std::size_t steps) const;
};

/// The analysis must have a region.
StatePlane statePlaneOf(const DesignStage& design, const Analysis& analysis);

} // namespace dl
