// What the exported sketch does in a period besides the controller's step, and the time that it takes.
#pragma once

#include "core/design/model_stage.h"

namespace dl {

/// Of the sensors and the measured disturbances, how many are printed.
std::size_t reportedReadingsOf(const ModelStage& stage);

/// Requires a period above 0, in seconds.
std::size_t periodsBetweenReports(double period);

/// On average, with the wiring file as it is exported. Requires a study with a period.
double secondsBesideStep(const ModelStage& stage);

} // namespace dl
