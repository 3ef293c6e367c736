// A heater for trying a rig without hardware. It speaks the protocol `line` on a pseudo-terminal, as a board
// would.
#pragma once

#include "core/base/random.h"
#include "core/base/state.h"
#include "core/platform/pseudo_terminal.h"

#include <optional>
#include <thread>

namespace dl {

inline constexpr Interval kDemoInputs{0, 100};

/// The speed that a port named demo or demo:SPEED asks for, or nothing for any other port. Throws InputError.
std::optional<double> demoSpeedOf(std::string_view port);

/// An element that warms a sensor, from 21 °C at no power to about 75 °C at 100%. A step is one second.
class DemoHeater {
public:
    /// With noise, in steps of 0.01 °C.
    double read();
    void advance(double power);

private:
    static constexpr double kRoom = 21;

    double element_ = kRoom;
    double sensor_ = kRoom;
    Random noise_;
};

class DemoDevice {
public:
    /// `speed` is its seconds in one real second. Throws InputError.
    explicit DemoDevice(double speed);

    const std::string& port() const { return terminal_.path(); }

private:
    void serve(const std::stop_token& stop, double period) const;

    PseudoTerminal terminal_;
    std::jthread thread_;
};

} // namespace dl
