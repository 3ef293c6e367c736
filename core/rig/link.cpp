#include "core/rig/link.h"

#include <chrono>

namespace dl {

std::span<const Protocol* const> protocols() {
    static constexpr std::array kProtocols{&kLineProtocol, &kTclabProtocol, &kFmuProtocol, &kModbusProtocol};
    return kProtocols;
}

std::string usualChannelName(std::size_t channel, std::size_t count) {
    return "y" + (count > 1 ? std::to_string(channel) : "");
}

Texts Protocol::channelNames(std::size_t count) const {
    Texts names;
    for (std::size_t channel = 1; channel <= count; ++channel) {
        names.push_back(channelName(channel, count));
    }
    return names;
}

double steadySeconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

} // namespace dl
