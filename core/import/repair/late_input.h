// A controller that logs its output before it updates it. Each row then holds the input that led to its
// readings, and the plant looks like a controller that answers them at once.
#pragma once

#include "core/import/segment.h"

#include <span>

namespace dl::importing {

/// Whether the first state leaps in the very rows in which the input does, while elsewhere the input answers
/// that state's noise only a row later.
bool isLoggedLate(std::span<const Segment> segments);

/// Gives each row the input of the next.
void advanceInput(Segment& segment);

} // namespace dl::importing
