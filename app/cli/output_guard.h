#pragma once

#include "app/cli/command_line.h"

namespace dl {

/// Throws InputError when an output would replace a data file or the scenario.
void protectInputs(const Invocation& invocation, const Settings& settings);

} // namespace dl
