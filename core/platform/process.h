// This process as a whole.
#pragma once

namespace dl::platform {

int processId();

/// Makes a write beyond the limit of file size an error to report, and not the end of the program.
void surviveFileSizeLimit();

/// Whether the environment names a place to show a window.
bool hasDisplay();

} // namespace dl::platform
