// The exported sketch for the trial rig `heater`, which is what the emulated boards are wired to.
#pragma once

#include "tests/rig/workshop.h"

namespace dl::test {

/// The heater and the sketch's period are both so much faster than life, which shortens the emulation.
inline constexpr double kHeaterSpeed = 40;

/// Its targets are 45 and then 55 degrees, each for 10 s.
std::shared_ptr<const Study> fastHeaterStudy();

/// The same, for a record that claims that period in seconds.
std::shared_ptr<const Study> heaterStudyWith(double period, Texts settings);

/// `reading` replaces the last line of readSensor, and `starting` opens startWiring. Returns the emulator's
/// command, up to the seconds.
QString buildHeaterSketch(const Workshop& workshop, const FirmwarePlan& plan,
                          const QString& reading = "return 20 * volts;", const QString& starting = {});

} // namespace dl::test
