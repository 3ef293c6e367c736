// Stretches in which a reading stands still although the plant cannot have: on an end stop, beyond the
// sensor's range, or frozen.
#pragma once

#include "core/import/segment.h"
#include "core/numeric/training_data.h"

namespace dl::importing {

/// Cuts them out of the segments, whose first `sensors` states are readings, and returns them.
std::vector<LeftOutStretch> leaveOutStretches(std::vector<Segment>& segments, std::size_t sensors);

/// For a record that has some. Its rows are counted from 1 with those stretches.
std::string noteOnStretches(const TrainingData& data);

} // namespace dl::importing
