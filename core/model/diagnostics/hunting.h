// A loop with integral action hunts on a sticking valve: its input swings just across the valve's band. Such
// a log repeats itself, so that any rich model follows it. The test is therefore between two plain ones: a
// lag behind a sticking valve, and a lag behind a dead time.
#pragma once

#include "core/numeric/training_data.h"

#include <optional>

namespace dl {

/// The valve's band in physical units, if that explains the signal well, and far better than any dead time.
std::optional<double> huntingBandOf(const TrainingData& data, std::size_t signal);

} // namespace dl
