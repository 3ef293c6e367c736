// Experiments on a rig.
#pragma once

#include "core/base/random.h"
#include "core/plant/short_experiment.h"
#include "core/rig/task.h"

namespace dl {

/// Held random levels, after a first step that finds how long to hold them.
class RecordTask final : public TaskOnAnyReadings {
public:
    /// Reads data.samples, data.hold, data.experiment, seed, reference.state and rig.second_heater. Throws
    /// InputError.
    RecordTask(const Settings& settings, Interval inputLimits);

    Activity activity() const override { return Activity::Recording; }
    std::optional<std::size_t> bind(const Texts& channels) override;
    void begin(std::span<const WatchedStep> past) override;
    double answer(const State& readings) override;
    std::optional<double> secondHeater() const override { return secondHeater_; }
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
    bool variesSecondHeater_;
    Random secondRandom_;
    std::optional<double> secondHeater_;
    std::size_t secondUntil_ = 0;
};

/// An experiment that ends by itself. It starts from the input in force.
class ShortRecordTask final : public TaskOnAnyReadings {
public:
    ShortRecordTask(const Settings& settings, const Safety& safety);

    Activity activity() const override { return Activity::Recording; }
    void begin(std::span<const WatchedStep> past) override;
    double answer(const State& readings) override;
    std::optional<RigStop> ending() const override;
    std::optional<std::size_t> periodsLeft() const override;

private:
    Settings settings_;
    ExperimentBounds bounds_;
    std::unique_ptr<ShortExperiment> experiment_;
    std::size_t row_ = 0;
};

/// The one that the settings ask for. Throws InputError.
std::shared_ptr<RigTask> recordTaskOf(const Settings& settings, const Safety& safety);

} // namespace dl
