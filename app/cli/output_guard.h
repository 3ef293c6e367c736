#pragma once

#include "app/cli/command_line.h"

namespace dl {

/// Throws InputError when an output would replace a data file, the scenario or another output.
void protectInputs(const Invocation& invocation, const Settings& settings);

} // namespace dl
