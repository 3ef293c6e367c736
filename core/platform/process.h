// This process as a whole.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace dl::platform {

int processId();

/// Those after the program's name. Windows keeps them in UTF-16, and they become UTF-8.
std::vector<std::string> argumentsOfProcess(std::span<char* const> ofMain);

/// Lets the standard streams carry their bytes unchanged, and makes a write beyond the limit of file size an
/// error to report and not the end of the program.
void prepareOutput();

/// Whether the environment names a place to show a window.
bool hasDisplay();

} // namespace dl::platform
