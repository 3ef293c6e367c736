#include "app/rig/port_choice.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/demo_device.h"

namespace dl {

int baudOf(std::string_view text) {
    const double baud = parseNumber(text).value_or(0);
    if (!Interval{50, 12e6}.contains(baud) || baud != std::floor(baud)) {
        throw InputError("The baud rate is " + inQuotes(text) +
                         ", but must be a whole number from 50 to 12000000.");
    }
    return static_cast<int>(baud);
}

Protocol protocolNamed(std::string_view name) {
    if (name != "line" && name != "tclab") {
        throw InputError("--protocol is " + inQuotes(name) + ", but must be line or tclab.");
    }
    return name == "line" ? Protocol::Line : Protocol::Tclab;
}

std::optional<Interval> inputsKnownOf(const PortChoice& choice) {
    if (choice.protocol == Protocol::Tclab) {
        return kTclabInputs;
    }
    return demoSpeedOf(choice.port) ? std::optional(kDemoInputs) : std::nullopt;
}

} // namespace dl
