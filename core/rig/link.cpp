#include "core/rig/link.h"

#include <chrono>

namespace dl {

std::string inputNameOf(Protocol protocol) {
    return protocol == Protocol::Tclab ? "Q1" : "u";
}

Texts channelNamesOf(Protocol protocol, std::size_t count) {
    Texts names;
    for (std::size_t channel = 1; channel <= count; ++channel) {
        names.push_back(protocol == Protocol::Tclab ? "T" + std::to_string(channel)
                        : count == 1                ? "y"
                                                    : "y" + std::to_string(channel));
    }
    return names;
}

double steadySeconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

} // namespace dl
