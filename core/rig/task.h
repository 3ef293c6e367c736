// What sets the input of an armed rig: a hand, an experiment or the controller. RigLoop calls it, and answers
// for safety. Calls may throw InputError, which stops the rig.
#pragma once

#include "core/control/regulator.h"
#include "core/rig/safety.h"

namespace dl {

enum class Activity { Watching, Manual, Recording, Running };

/// What a task has to show since it was last asked.
struct TaskNews {
    std::vector<StepRecord> steps;
    Texts warnings;
};

class RigTask {
public:
    virtual ~RigTask() = default;

    virtual Activity activity() const = 0;
    /// Takes the names of the rig's readings and returns the place of the tracked one, or nothing if they
    /// will not do.
    virtual std::optional<std::size_t> bind(const Texts& channels) = 0;
    /// The readings that it needs, for a message.
    virtual std::string needs() const = 0;
    /// Comes once after that, with the latest samples whose input is known.
    virtual void begin(std::span<const WatchedStep> /*past*/) {}

    /// The input for these readings, which are finite unless it can do without them.
    virtual double answer(const State& readings) = 0;
    /// After that: the power of a TCLab's second heater, for a task that uses it.
    virtual std::optional<double> secondHeater() const { return std::nullopt; }
    /// Whether it can go on where that reading is not finite.
    virtual bool canDoWithout(std::size_t /*channel*/) const { return false; }
    /// Readings that came too late to be answered, with the input that stayed.
    virtual void passOver(const WatchedStep& /*step*/) {}
    /// Comes once the answer is on its way, for all that need not delay it.
    virtual void afterAnswer(TaskNews& /*news*/) {}

    /// Whole sentences, if the latest answer was the first to find that the reading does not follow the
    /// input.
    virtual std::optional<std::string> lostResponse() const { return std::nullopt; }
    virtual std::optional<RigStop> ending() const { return std::nullopt; }
    virtual std::optional<std::size_t> periodsLeft() const { return std::nullopt; }
    /// The seconds between readings that it was made for; 0 when any will do.
    virtual double expectedPeriod() const { return 0; }
    /// The rig has turned out to keep another. `warning` says so in words.
    virtual void noteOtherRate(const std::string& /*warning*/) {}
};

/// For a task that takes the readings as they come. `tracked` counts from 0.
class TaskOnAnyReadings : public RigTask {
public:
    explicit TaskOnAnyReadings(std::size_t tracked) : tracked_(tracked) {}

    std::optional<std::size_t> bind(const Texts& channels) override {
        return tracked_ < channels.size() ? std::optional(tracked_) : std::nullopt;
    }
    std::string needs() const override {
        return "reading " + std::to_string(tracked_ + 1) + ", the tracked one";
    }

protected:
    std::size_t tracked() const { return tracked_; }

private:
    std::size_t tracked_;
};

class ManualTask final : public TaskOnAnyReadings {
public:
    ManualTask(std::size_t tracked, double input) : TaskOnAnyReadings(tracked), input_(input) {}

    Activity activity() const override { return Activity::Manual; }
    double answer(const State& /*readings*/) override { return input_; }
    void move(double input) { input_ = input; }

private:
    double input_;
};

} // namespace dl
