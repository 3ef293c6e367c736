// An experiment on a rig: held random levels, after a first step that finds how long to hold them.
#pragma once

#include "core/base/random.h"
#include "core/rig/task.h"

namespace dl {

/// The steps in which a step response made 63% of its way, or nothing while it is lost in noise or still
/// moving.
std::optional<std::size_t> riseOfSettledStep(std::span<const double> response);

class RecordTask final : public TaskOnAnyReadings {
public:
    /// Reads data.samples, data.hold, data.experiment, seed and reference.state. Throws InputError.
    RecordTask(const Settings& settings, Interval inputLimits);

    Activity activity() const override { return Activity::Recording; }
    void begin(std::span<const WatchedStep> past) override;
    double answer(const State& readings) override;
    void passOver(const WatchedStep& step) override { count(step.measured); }
    void afterAnswer(TaskNews& news) override;
    std::optional<RigStop> ending() const override;
    std::optional<std::size_t> periodsLeft() const override { return rows_ - std::min(rows_, row_); }

private:
    void count(const State& readings);

    Interval limits_;
    std::size_t rows_;
    bool twoLevels_;
    std::optional<std::size_t> longestHold_; ///< nothing during the first step
    Random random_;
    std::vector<double> response_;
    std::size_t row_ = 0;
    std::size_t holdUntil_ = 0;
    double level_;
};

} // namespace dl
