// A log that begins as its controller is switched on lacks the step that shows the plant: the one from the
// input under which the plant had been resting.
#pragma once

#include "core/import/segment.h"

#include <optional>

namespace dl::importing {

/// That earlier input, if the first state sets off from rest and goes to one new level. It is 0 unless
/// another value explains the readings clearly better.
std::optional<double> inputBeforeWarmUp(const Segment& segment);

} // namespace dl::importing
