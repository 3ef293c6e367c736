// The targets that the settings ask for, and their preview.
#pragma once

#include "core/design/study.h"
#include "core/plant/target.h"

namespace dl {

/// In seconds; 1 where the record has no clock, so that times count in steps.
double stepTimeOf(const Study& study);

/// In those units. Where the settings give none, ramps between the levels. Throws InputError.
Profile profileOf(const Study& study, const Settings& settings);

/// Throws InputError.
Target targetOf(const Study& study, const Settings& settings);

/// For the law in control, on its own model. Needs the study up to its law.
PreviewFilter previewFilterOf(const Study& study, const Progress& progress);

} // namespace dl
