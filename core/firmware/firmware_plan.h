// The controller as it will be exported: cut to fit a microcontroller, and judged as it then is.
#pragma once

#include "core/control/local_shaper.h"
#include "core/simulation/simulation.h"

namespace dl {

struct FirmwarePlan {
    std::shared_ptr<const Design> design;           ///< over the samples that are exported
    std::shared_ptr<const LocalShaper> localShaper; ///< null with the observer
    std::size_t capacity = 0;                       ///< the centres that there is room for
    double slabHalfWidth = 0;
    double believedMiss = 0;
    double safeInput = 0;
    Report report; ///< holds σ and γ_Δ
};

/// `settings` are the user's latest, which hold those of the rig. Throws InputError.
FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const Progress& progress);

} // namespace dl
