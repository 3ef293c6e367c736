// The targets that the settings ask for.
#pragma once

#include "core/design/tuning_stage.h"
#include "core/plant/target.h"

namespace dl {

/// In the stage's units of time. Where the settings give none, ramps between the levels. Throws InputError.
Profile profileOf(const TuningStage& stage, const Settings& settings);

/// It has the filter if the settings ask for preview. Throws InputError.
Target targetOf(const TuningStage& stage, const Settings& settings,
                std::shared_ptr<const PreviewFilter> filter = nullptr);

} // namespace dl
