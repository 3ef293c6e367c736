// Targets for a user who has named none.
#pragma once

#include "core/model/identification.h"

namespace dl {

/// Levels among the signal's values. A step test dwells at its ends, so there they are spread over the part
/// of its range that the recorded inputs can hold. `found` may be null.
std::vector<double> levelsForRecord(const TrainingData& data, std::size_t signal,
                                    const Identification* found);

} // namespace dl
