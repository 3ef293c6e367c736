#include "core/platform/process.h"

#include <unistd.h>

#include <csignal>
#include <cstdlib>

namespace dl::platform {

int processId() {
    return ::getpid();
}

std::vector<std::string> argumentsOfProcess(std::span<char* const> ofMain) {
    return {ofMain.begin() + (ofMain.empty() ? 0 : 1), ofMain.end()};
}

void prepareOutput() {
    std::signal(SIGXFSZ, SIG_IGN);
}

bool hasDisplay() {
    const auto isSet = [](const char* name) {
        const char* value = std::getenv(name);
        return value != nullptr && *value != '\0';
    };
    return isSet("DISPLAY") || isSet("WAYLAND_DISPLAY");
}

} // namespace dl::platform
