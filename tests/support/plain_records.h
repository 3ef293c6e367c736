// The records that people have, where nobody planned an experiment for identification.
#pragma once

#include "tests/support/rigs.h"

namespace dl::test {

enum class PlainRecord { OneStep, Pulse, Stairs, DriftingSteps, DriftingLevels, PiLog, Relay };

struct NamedRecord {
    PlainRecord kind;
    const char* name;
};

inline constexpr std::array kPlainRecords{NamedRecord{PlainRecord::OneStep, "One step"},
                                          NamedRecord{PlainRecord::Pulse, "Pulse"},
                                          NamedRecord{PlainRecord::Stairs, "Stairs"},
                                          NamedRecord{PlainRecord::DriftingSteps, "Steps, drift"},
                                          NamedRecord{PlainRecord::DriftingLevels, "Levels, drift"},
                                          NamedRecord{PlainRecord::PiLog, "PI log"},
                                          NamedRecord{PlainRecord::Relay, "Relay"}};

/// It starts at rest in the middle of the rig's levels. The rig must be stable.
TrainingData recordOf(const Rig& rig, std::uint64_t seed, PlainRecord kind);

} // namespace dl::test
