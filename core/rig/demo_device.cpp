#include "core/rig/demo_device.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/rig/link.h"
#include "core/rig/wire_text.h"

namespace dl {

std::optional<double> demoSpeedOf(std::string_view port) {
    constexpr std::string_view kPrefix = "demo:";
    constexpr Interval kSpeeds{1, 500};
    if (!port.starts_with(kPrefix)) {
        return port == "demo" ? std::optional(1.0) : std::nullopt;
    }
    const std::optional<double> speed = parseNumber(port.substr(kPrefix.size()));
    if (!speed || !kSpeeds.contains(*speed)) {
        throw InputError("The port " + inQuotes(port) +
                         " needs a speed from 1 to 500 after the colon, as in demo:50.");
    }
    return speed;
}

double DemoHeater::read() {
    return std::round(100 * (sensor_ + noise_.uniform(-0.05, 0.05) + noise_.uniform(-0.05, 0.05))) / 100;
}

void DemoHeater::advance(double power) {
    constexpr int kSubsteps = 10;
    for (int substep = 0; substep < kSubsteps; ++substep) {
        const double above = element_ - kRoom;
        element_ += (0.65 * kDemoInputs.clamp(power) - above * (1 + above / 270)) / 25 / kSubsteps;
        sensor_ += (element_ - sensor_) / 6 / kSubsteps;
    }
}

DemoDevice::DemoDevice(double speed) try
    : thread_([this, speed](const std::stop_token& stop) { serve(stop, 1 / speed); }) {
} catch (const std::system_error& fault) {
    throw InputError("Cannot make a pseudo-terminal: " + fault.code().message() + ".");
}

void DemoDevice::serve(const std::stop_token& stop, double period) const {
    constexpr double kLongestWait = 0.02;
    const double watchdog = std::max(3 * period, 0.5);
    DemoHeater heater;
    LineSplitter splitter;
    double power = 0;
    double answeredAt = -INFINITY;
    terminal_.write("Demonstration heater: send 0 to 100, and read degrees Celsius\r\n");
    for (double due = steadySeconds(); !stop.stop_requested();) {
        if (steadySeconds() >= due) {
            heater.advance(due - answeredAt < watchdog ? power : 0);
            terminal_.write(wireNumber(heater.read()) + "\r\n");
            due += period;
        }
        for (const std::string& line :
             splitter.take(terminal_.read(std::min(due - steadySeconds(), kLongestWait)))) {
            if (const std::optional<double> input = parseNumber(line)) {
                if (steadySeconds() - answeredAt >= watchdog) {
                    terminal_.write(std::string(kOfferToConfirm).append({'\r', '\n'}));
                }
                power = kDemoInputs.clamp(*input);
                answeredAt = steadySeconds();
            } else if (line == kInputQuestion) {
                terminal_.write(std::string(kInputReport) + wireNumber(power) + "\r\n");
            }
        }
    }
}

} // namespace dl
