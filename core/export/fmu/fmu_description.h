// The modelDescription.xml of an exported controller.
#pragma once

#include "core/export/firmware_plan.h"

namespace dl {

struct FmuInput {
    std::string name;
    std::string description;
    std::string unit;
    double start;
};

struct FmuInterface {
    std::string name;
    std::string guid;
    double period;
    /// The readings, the disturbances and the target. Their places are their value references, and u follows.
    std::vector<FmuInput> inputs;
};

/// Without its GUID.
FmuInterface fmuInterfaceOf(const FirmwarePlan& plan, const std::string& name);

std::string modelDescriptionOf(const FirmwarePlan& plan, const FmuInterface& unit,
                               std::span<const std::string> sources);

} // namespace dl
