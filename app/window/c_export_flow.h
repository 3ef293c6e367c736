#pragma once

#include "app/window/context.h"

namespace dl {

/// Asks for the name of a C file, and writes that and its header in the background.
void askAndExportC(const Context& context);

} // namespace dl
