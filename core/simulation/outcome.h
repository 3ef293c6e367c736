// The measures and the verdict of a whole run.
#pragma once

#include "core/simulation/simulation.h"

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

/// The weakest of the report now and those after each step that has some of the events, which are in order.
Report weakestReport(Simulation simulation, std::span<const Event> events, const Progress& progress);

/// Its verdict is the weakest of all stretches of the run, which takes a while if the targets were edited.
Outcome outcomeOf(const Simulation& simulation, const Progress& progress);

/// Runs a study to its `run.steps`.
Outcome runThrough(const std::shared_ptr<const Study>& study, const Progress& progress);

} // namespace dl
