// The trials that a study's settings ask for.
#pragma once

#include "core/control/shapers/local_shaper.h"
#include "core/design/study.h"
#include "core/plant/target.h"
#include "core/tuning/tuning_trial.h"

namespace dl {

/// Whether the study's constants depend on its targets.
bool tunesByTrial(const Study& study);

/// These need the study up to its automatic levels, and the second its design too.
TunedConstants tuneWithObserver(const Study& study, Progress& progress);
TunedConstants tuneWithoutObserver(const Study& study, const LocalShaper& fitted, const Progress& progress);

/// Needs the study up to its `observerModel`. Sets `trained`, and the detuning of `tuned`.
void trainWithObserver(Study& study, Progress& progress);

/// The user's own gains, with any that are not given tuned. In the controller's scaled units. Needs the study
/// up to its analysis.
PidGains pidGainsFor(const Study& study, const Target& target, const Progress& progress);

/// The trial of the tuning, on the identified models and in steps of one row.
TuningTrial rowByRowTrial(const Study& study);

} // namespace dl
