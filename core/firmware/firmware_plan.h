// The controller as it will be exported: cut to fit a microcontroller, and judged as it then is.
#pragma once

#include "core/control/export/export_plan.h"
#include "core/simulation/simulation.h"
#include "core/verdict/report.h"

namespace dl {

struct FirmwarePlan {
    ExportPlan parts;
    std::shared_ptr<const Shaper> shaper;
    double safeInput = 0;
    Report report;
};

/// `settings` are the user's latest, which hold those of the rig. Throws InputError.
FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const Progress& progress);

} // namespace dl
