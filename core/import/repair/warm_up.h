// A log that begins as its controller is switched on lacks the step that shows the plant: the one from the
// input under which the plant had been resting. Under feedback, the log fits any such input about as well.
#pragma once

#include "core/import/segment.h"

#include <span>

namespace dl::importing {

/// Whether the signal sets off slowly and stays near where it arrives, while the input, apart from its noise
/// and switching, only eases off. With other moves in it, a record shows the plant as it is.
bool looksLikeWarmUp(std::span<const double> inputs, std::span<const double> readings);

/// Whether the first state's warm-up may be taken to begin at an input of 0. The earlier input lay between 0
/// and the last one, so that must be small beside the first.
bool warmsUpFromOff(const Segment& segment);

} // namespace dl::importing
