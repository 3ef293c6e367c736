// Which inputs a sketch's wiring file turns into no power and into full power. That is a property of the
// sketch that recorded the rig, and not of the controller's limits.
#pragma once

#include "core/export/firmware_plan.h"

namespace dl {

struct OutputScale {
    Interval inputs; ///< kLeastInput and kGreatestInput of the wiring file
    Interval limits; ///< the controller's
    bool twoSided = false;
    bool isGuess = false; ///< since directloop_line cannot have given such inputs unless it was changed
};

OutputScale outputScaleOf(const FirmwarePlan& plan);

/// What the user must hear of a wiring file.
struct WiringAdvice {
    std::string text; ///< whole sentences
    bool isWarning = false;
};

/// `file` is its name for the message.
WiringAdvice adviceOnNewWiring(const OutputScale& scale, const std::string& file);
/// `code` is what the file holds, and `name` that of the export.
WiringAdvice adviceOnKeptWiring(const OutputScale& scale, const std::string& file, std::string_view code,
                                const std::string& name);

} // namespace dl
