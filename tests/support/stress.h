// A controller on a rig that is not quite what was recorded, or is upset.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

enum class Upset { None, LoadUp, LoadDown, FarTarget, PowerCut, Jammed, SensorStuck };

struct StressCase {
    std::string name;
    Rig rig;
    double gain = 1; ///< of the actuator, about the middle of its range
    Upset upset = Upset::None;
};

/// Another gain, time scale or dead time, and each upset. A rig that needs feedback is spared those that open
/// the loop.
std::vector<StressCase> stressCasesOf(const Rig& rig);

/// Five long holds, with the upset in the second. Whether the last three each end within 3% of the span, with
/// a jitter under 5%.
bool comesToRest(const StressCase& tried, const Simulation& start, std::uint64_t seed);

Texts lostCases(const Rig& rig, const Simulation& start, std::uint64_t seed);

/// Ms at the median level, measured on the rig with a perfect sensor and faint sines added to its input.
double measuredSensitivityPeak(const Rig& rig, const Simulation& start);

} // namespace dl::test
