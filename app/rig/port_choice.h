// Which device is meant, and what is known of it.
#pragma once

#include "core/rig/link.h"

namespace dl {

inline constexpr int kUsualBaud = 115200;

struct PortChoice {
    std::string port; ///< a path, or demo[:SPEED]
    const Protocol* protocol = &kLineProtocol;
    int baud = kUsualBaud;
};

// These throw InputError.

int baudOf(std::string_view text);
const Protocol& protocolNamed(std::string_view name);
/// The inputs that the device takes, where that is known.
std::optional<Interval> inputsKnownOf(const PortChoice& choice);

} // namespace dl
