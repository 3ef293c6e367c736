// The measures and the verdict of a whole run.
#pragma once

#include "core/verdict/run_report.h"

namespace dl {

struct Outcome {
    Metrics metrics;
    Verdict verdict = Verdict::Undecided;
    std::size_t steps = 0;
    bool diverged = false;

    std::string_view stopReason() const { return diverged ? "diverged" : "completed"; }
    /// The settled error, or infinity where there is none, so that outcomes can be ranked.
    double error() const {
        return std::isnan(metrics.settledErrorPercent) ? INFINITY : metrics.settledErrorPercent;
    }
};

/// The weakest of the reports on the periods of the run from step `from` on. It takes a while if the
/// targets were edited.
Report weakestReport(const Simulation& simulation, const Progress& progress, std::size_t from = 0);

/// The weakest from now to step `end`. A copy of the run goes on to there, since only that shows the state at
/// each event.
Report reportAhead(Simulation simulation, std::size_t end, const Progress& progress);

Outcome outcomeOf(const Simulation& simulation, const Progress& progress);

/// Runs a study to its `run.steps`.
Outcome runThrough(const std::shared_ptr<const Study>& study, const Progress& progress);

} // namespace dl
