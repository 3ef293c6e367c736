// The simulated trial behind a verdict: the loop, as trained, run once through its targets under some
// settings. Where it fails, settings are changed one at a time to find the one at fault.
#pragma once

#include "core/design/study.h"

namespace dl {

/// The settings with that σ and γ_Δ, and without what makes no difference to a trial.
Settings settingsToTry(Settings inForce, StripTuning strip);

/// `tried` comes from settingsToTry. The study keeps the finding. Throws Cancelled.
TrialFinding trialOf(const Study& study, const Settings& tried, const Progress& progress);

} // namespace dl
