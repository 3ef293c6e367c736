// The verdict on a run as it stands.
#pragma once

#include "core/run/simulation.h"
#include "core/verdict/report.h"

namespace dl {

/// What the verdict's trial of the settings in force is given.
Settings settingsToTry(const Simulation& simulation);

LoopFacts loopFactsOf(const Study& study, const RunOptions& options);

/// It points into the simulation. Its trial is one that has been run already, if any.
RunFacts factsOf(const Simulation& simulation);

/// Quick, and Report::untried until trialOf has been run for settingsToTry.
Report reportSoFar(const Simulation& simulation, const Analysis& analysis);

/// Runs the analysis and the trial where they are not known. Throws Cancelled.
Report reportOn(const Simulation& simulation, const Progress& progress);

} // namespace dl
