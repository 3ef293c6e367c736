#include "core/platform/process.h"

#include "core/platform/windows/system.h"

#include <fcntl.h>
#include <io.h>
#include <shellapi.h>

#include <cstdio>
#include <cstdlib>

namespace dl::platform {

int processId() {
    return static_cast<int>(::GetCurrentProcessId());
}

/// Those of main are in the user's code page, which lacks most scripts.
std::vector<std::string> argumentsOfProcess(std::span<char* const> /*ofMain*/) {
    int count = 0;
    wchar_t** words = ::CommandLineToArgvW(::GetCommandLineW(), &count);
    std::vector<std::string> arguments;
    for (int index = 1; index < count; ++index) {
        arguments.push_back(utf8From(words[index]));
    }
    ::LocalFree(words);
    return arguments;
}

void prepareOutput() {
    for (std::FILE* stream : {stdin, stdout, stderr}) {
        if (::_fileno(stream) >= 0) {
            ::_setmode(::_fileno(stream), _O_BINARY);
        }
    }
    // The console outlives this program.
    static const UINT usualCodePage = ::GetConsoleOutputCP();
    if (::SetConsoleOutputCP(CP_UTF8) != 0) {
        std::atexit([] { ::SetConsoleOutputCP(usualCodePage); });
    }
}

bool hasDisplay() {
    return true;
}

} // namespace dl::platform
