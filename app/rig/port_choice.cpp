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

const Protocol& protocolNamed(std::string_view name) {
    Texts names;
    for (const Protocol* protocol : protocols()) {
        if (protocol->name == name) {
            return *protocol;
        }
        names.emplace_back(protocol->name);
    }
    throw InputError("--protocol is " + inQuotes(name) + ", but must be one of " + join(names, ", ") + ".");
}

std::optional<Interval> inputsKnownOf(const PortChoice& choice) {
    return !choice.protocol->inputs && demoSpeedOf(choice.port) ? kDemoInputs : choice.protocol->inputs;
}

void requireCarried(const PortChoice& choice, const Safety& safety) {
    if (choice.protocol->requireCarries != nullptr) {
        choice.protocol->requireCarries(choice.settings, safety);
    }
}

} // namespace dl
