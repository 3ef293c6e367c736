// The controller as it will be exported: cut to fit a board, and judged as it then is.
#pragma once

#include "core/design/model_stage.h"
#include "core/export/budget/cut_controller.h"
#include "core/rig/safety.h"
#include "core/verdict/report.h"

namespace dl {

/// What the cut may cost.
struct LoopQuality {
    double errorPercent = 0; ///< in a simulated run through the targets; infinite if that diverges
    std::optional<Margins> margins;
    std::optional<double> band;
};

struct FirmwarePlan {
    CutController cut;
    Budget budget;
    Footprint footprint;
    Safety safety;
    bool hasRun = false;
    std::size_t wholeSamples = 0;
    Report report;
    LoopQuality program;
    LoopQuality exported;

    const Study& study() const { return *cut.study; }
    /// In the export, which a baseline may have none of.
    std::size_t samples() const { return cut.sizes.samples > 0 ? study().trainingSet().samples().size() : 0; }
    std::size_t centres() const { return study().law->dictionarySize(); }
};

/// With all that the run has learned. `settings` are the user's latest, which hold those of the rig. Throws
/// InputError and Cancelled.
FirmwarePlan planFirmware(const Simulation& simulation, const Settings& settings, const BudgetChoice& choice,
                          const Progress& progress);

// What the exported sketch does in a period besides the controller's step, and the time that it takes.

/// Of the sensors and the measured disturbances, how many are printed.
std::size_t reportedReadingsOf(const ModelStage& stage);

/// Requires a period above 0, in seconds.
std::size_t periodsBetweenReports(double period);

/// On average, with the wiring file as it is exported. Requires a study with a period.
double secondsBesideStep(const ModelStage& stage);

} // namespace dl
