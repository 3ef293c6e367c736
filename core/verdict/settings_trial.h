// The simulated trial behind a verdict: the loop, as trained, run once through its targets under some
// settings. Where it fails, settings are changed one at a time to find the one at fault.
#pragma once

#include "core/design/run_options.h"
#include "core/design/study.h"

namespace dl {

/// The settings with that σ and γ_Δ, and without what makes no difference to a trial.
Settings settingsToTry(Settings inForce, StripTuning strip);

/// `tried` comes from settingsToTry. The study keeps the finding. Throws Cancelled.
TrialFinding trialOf(const Study& study, const Settings& tried, const Progress& progress);

/// Steps within a pass, where a simulated loop has its input at a limit and is still well off the target.
/// They are of the second pass, or of the first 100,000 steps of a longer profile. Throws Cancelled.
std::vector<Interval> unreachablePartsOf(const Study& study, const RunOptions& run, const Progress& progress);

} // namespace dl
