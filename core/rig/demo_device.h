// A heater for trying a rig without hardware. It speaks the protocol `line`, as a board would.
#pragma once

#include "core/base/random.h"
#include "core/rig/link.h"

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

/// That heater at the end of a line. `speed` is its seconds in one real second.
std::unique_ptr<ByteStream> openDemoDevice(double speed);

} // namespace dl
