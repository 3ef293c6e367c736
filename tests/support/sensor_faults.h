// A rig under the supervisor, with loads that must not stop it, faults that must, and an angle.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

/// One pass through the rig's levels and a target beyond reach, on an actuator of another strength, with
/// loads of up to 40% of the input's range that come and go at random. The step at which it was stopped, if
/// it was.
std::optional<std::size_t> stopUnderLoads(const Rig& rig, const Simulation& start, std::uint64_t seed);

enum class SensorFault {
    Frozen,       ///< repeats its last reading
    FrozenNoisy,  ///< the same, with its noise
    FrozenInMove, ///< a third of the way to a new target
};

/// The fault comes at the rig's lowest level, and the target then moves to its highest. The steps from that
/// move to the stop, if one came within five holds.
std::optional<std::size_t> stopAfter(SensorFault fault, const Rig& rig, const Simulation& start,
                                     std::uint64_t seed);

/// An oven with a slow element, from 22° at no power to 272° at 100%.
const Rig& slowOven();

/// A motor that turns a heading in degrees, whose sensor wraps round at 360.
const Rig& turret();
double headingOf(double angle);
/// From a file of such readings.
std::shared_ptr<const Study> turretStudy(const Texts& more = {});

} // namespace dl::test
