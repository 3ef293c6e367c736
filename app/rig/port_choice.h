// Which device is meant, and what is known of it.
#pragma once

#include "core/rig/link.h"

namespace dl {

inline constexpr int kUsualBaud = 115200;

inline constexpr std::string_view kTclabWarning =
    "A TCLab has no watchdog: its heater stays on if this program dies or the USB cable comes out. Do not "
    "leave it alone.";

struct PortChoice {
    std::string port; ///< a path, or demo[:SPEED]
    Protocol protocol = Protocol::Line;
    int baud = kUsualBaud;
};

// These throw InputError.

int baudOf(std::string_view text);
Protocol protocolNamed(std::string_view name);
/// The inputs that the device takes, where that is known.
std::optional<Interval> inputsKnownOf(const PortChoice& choice);

} // namespace dl
