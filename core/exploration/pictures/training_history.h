// The paper's time starts at t = −N. This is what its algorithms held after each training sample: they are
// run again, one sample at a time.
#pragma once

#include "core/run/simulation.h"

namespace dl {

/// Step k is the sample at t = k − N. It holds the measured signals, the input, the dictionary's size and the
/// three estimates; all else is NaN.
Trace trainingHistory(const Study& study, const Progress& progress);

void writeTrainingCsv(const Trace& history, std::ostream& out);

} // namespace dl
