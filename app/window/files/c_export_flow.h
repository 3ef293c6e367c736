#pragma once

#include "app/window/context.h"

namespace dl {

/// Asks for a board and then for a name, and writes the C files or a sketch in the background.
void askAndExportC(const Context& context);

/// The whole controller, so only the file is asked for.
void askAndExportFmu(const Context& context);

} // namespace dl
