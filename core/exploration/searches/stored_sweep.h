// The results of a sweep as a text that a session can keep.
#pragma once

#include "core/exploration/searches/sweep.h"

namespace dl {

std::string sweepText(const Sweep& sweep);

/// Throws InputError.
Sweep sweepFromText(std::string_view text);

} // namespace dl
