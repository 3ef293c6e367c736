#pragma once

#include "core/base/progress.h"
#include "core/import/segment.h"

#include <span>

namespace dl::importing {

/// Parts of the segments, in their order, that hold `maxSamples` samples and between them visit as much of
/// the (state, input) space as a greedy choice finds. Requires more samples than that.
std::vector<Segment> coveringSegments(std::span<const Segment> segments, std::size_t maxSamples,
                                      Progress& progress);

} // namespace dl::importing
