// The controller on a rig: a Simulation whose plant is real, with its edits, its checks and its learning.
#pragma once

#include "core/base/growing_file.h"
#include "core/rig/task.h"
#include "core/run/simulation.h"
#include "core/verdict/report.h"

namespace dl {

struct DriveOptions {
    std::optional<std::size_t> steps; ///< nothing: without end
    std::filesystem::path trace;      ///< may be empty
    /// Whether the first readings serve where the record's names are not the rig's. Else their number must
    /// match.
    bool takesLeading = false;
};

/// The seconds between two readings of the study's record, before any thinning. 0 where they are not known.
double recordedPeriodOf(const Study& study);

class DriveTask final : public RigTask {
public:
    /// The run at one moment, for another thread to judge.
    struct Snapshot {
        Simulation run;
        std::string otherRate; ///< the warning, if the rig does not keep the record's

        /// The weakest on any period so far.
        Report report(const Progress& progress) const;
    };

    /// Takes over all that the simulation has learned. Throws InputError.
    DriveTask(const Simulation& simulation, const DriveOptions& options);

    Activity activity() const override { return Activity::Running; }
    std::optional<std::size_t> bind(const Texts& channels) override;
    std::string needs() const override;
    void begin(std::span<const WatchedStep> past) override;
    double answer(const State& readings) override;
    std::optional<double> secondHeater() const override { return secondHeater_; }
    bool canDoWithout(std::size_t channel) const override;
    void passOver(const WatchedStep& step) override;
    void afterAnswer(TaskNews& news) override;
    std::optional<std::string> lostResponse() const override;
    std::optional<RigStop> ending() const override;
    std::optional<std::size_t> periodsLeft() const override;
    double expectedPeriod() const override { return recordedPeriodOf(run_.study()); }
    void noteOtherRate(const std::string& warning) override { otherRate_ = warning; }

    Snapshot snapshot() const { return {run_, otherRate_}; }
    Simulation& run() { return run_; }
    void endAt(std::optional<std::size_t> steps) { options_.steps = steps; }

private:
    WatchedStep signalsIn(const WatchedStep& rigs) const;
    /// The sensors, then the disturbances.
    Texts signalNames() const;
    std::size_t sensors() const { return run_.study().wiring.sensors.size(); }

    Simulation run_;
    DriveOptions options_;
    std::optional<GrowingFile> trace_;
    std::size_t every_; ///< readings to a step, where the record was thinned
    /// Of each of those signals; nothing for a TCLab's second heater, which is set from here.
    std::vector<std::optional<std::size_t>> channels_;
    std::optional<double> secondHeater_;
    std::size_t heldWarnings_ = 0;
    std::size_t untilStep_ = 0;
    std::optional<StepRecord> unwritten_;
    double input_ = 0;
    std::string otherRate_;
};

} // namespace dl
