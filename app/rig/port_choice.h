// Which device is meant, and what is known of it.
#pragma once

#include "core/rig/link.h"

namespace dl {

inline constexpr int kUsualBaud = 115200;

struct PortChoice {
    std::string port; ///< a path, an address, or demo[:SPEED]
    const Protocol* protocol = &kLineProtocol;
    int baud = kUsualBaud;
    Settings settings; ///< which name the signals of a link that is not serial
};

// These throw InputError.

int baudOf(std::string_view text);
const Protocol& protocolNamed(std::string_view name);
/// The inputs that the device takes, where that is known.
std::optional<Interval> inputsKnownOf(const PortChoice& choice);
/// Refuses limits, or a safe input, that the link cannot carry to the device.
void requireCarried(const PortChoice& choice, const Safety& safety);

} // namespace dl
