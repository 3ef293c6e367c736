// All that a user would lose by closing the program, and its file. docs/sessions.md describes the format.
#pragma once

#include "core/run/simulation.h"
#include "core/run/trace.h"

#include <map>

namespace dl {

inline constexpr std::size_t kMaxPinnedRuns = 12;

/// What the model expected of a run on a rig, over the same steps.
struct RigForecast {
    Trace trace;
    Metrics metrics;
};

/// A finished or interrupted run, kept for comparison.
struct PinnedRun {
    std::string name;
    Settings settings; ///< those that repeat it: as at its start, with its edits as events
    std::size_t tracked = 0;
    Trace trace;
    Metrics metrics;
    Verdict verdict = Verdict::Undecided;
    bool diverged = false;
    std::string remark;    ///< a PID's gains
    double sampleTime = 0; ///< 0 where it is not known
    PlantSource source = PlantSource::Simulated;
    std::optional<RigForecast> forecast;
};

PinnedRun pinnedRunOf(std::string name, const Simulation& simulation, Trace trace, Verdict verdict);

struct Session {
    /// A session at step 0.
    explicit Session(const std::shared_ptr<const Study>& study)
        : settings(study->settings), simulation(study), trace(simulation.traceShape()) {}

    /// Starts a new run at step 0. The pinned runs, the rig's run and the view stay. So does what a rig has
    /// learned, if it is for the same controller.
    void restart(const std::shared_ptr<const Study>& study);
    std::size_t runLength() const { return runLengthOf(simulation.study(), settings); }
    /// Steps until `end` or until the run diverges.
    void runTo(std::size_t end, Progress& progress);
    /// The run for a real plant: with what a rig has learned on this study, or else what the simulation has.
    Simulation withLearnedState() const;
    PinnedRun pin(std::string name, Verdict verdict) const {
        return pinnedRunOf(std::move(name), simulation, trace, verdict);
    }

    Settings settings; ///< as the user last left them, edits during the run included
    Simulation simulation;
    Trace trace;
    std::optional<LearnedState> learnedOnRig; ///< of the last run on a rig
    std::optional<PinnedRun> rigRun;          ///< that run itself, until the next one replaces it
    std::vector<PinnedRun> pinned;
    std::map<std::string, std::string> view; ///< the window's own notes, by name
};

} // namespace dl
