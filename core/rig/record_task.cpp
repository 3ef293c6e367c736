#include "core/rig/record_task.h"

#include "core/base/text.h"
#include "core/plant/plant.h"
#include "core/rig/link.h"
#include "core/settings/value.h"

namespace dl {

RecordTask::RecordTask(const Settings& settings, Interval inputLimits)
    : TaskOnAnyReadings(settings.countOr(Key::ReferenceState, 1) - 1), limits_(inputLimits),
      rows_(settings.count(Key::DataSamples) + 1),
      twoLevels_(settings.choice<ExperimentKind>(Key::DataExperiment) == ExperimentKind::Prbs),
      random_(settings.count(Key::Seed), RandomStream::Excitation), level_(limits_.at(twoLevels_ ? 1 : 0.7)),
      variesSecondHeater_(settings.flag(Key::RigSecondHeater)),
      secondRandom_(settings.count(Key::Seed), RandomStream::Disturbances) {
    if (settings.choice<ExperimentKind>(Key::DataExperiment) > ExperimentKind::Prbs) {
        refuseBecause(Key::DataExperiment, "a rig is recorded with levels, prbs, step or relay.");
    }
    if (!settings.isAutomatic(Key::DataHold)) {
        longestHold_ = settings.count(Key::DataHold);
    }
}

std::optional<std::size_t> RecordTask::bind(const Texts& channels) {
    secondHeater_ = variesSecondHeater_ && hasSecondHeater(channels) ? std::optional(0.0) : std::nullopt;
    return TaskOnAnyReadings::bind(channels);
}

void RecordTask::begin(std::span<const WatchedStep> past) {
    if (!past.empty() && past.back().input > limits_.middle()) {
        level_ = limits_.at(twoLevels_ ? 0 : 0.2);
    }
}

void RecordTask::count(const State& readings) {
    ++row_;
    if (!longestHold_) {
        response_.push_back(readings[tracked()]);
    }
}

double RecordTask::answer(const State& readings) {
    if (longestHold_ && row_ >= holdUntil_) {
        const double share = random_.uniform(0, 1);
        level_ = limits_.clamp(limits_.at(twoLevels_ ? std::round(share) : share));
        holdUntil_ = row_ + 1 + random_.below(*longestHold_);
    }
    if (secondHeater_ && longestHold_ && row_ >= secondUntil_) {
        // The two heaters are alike, so the limits of the first suit the second.
        secondHeater_ = std::round(limits_.at(secondRandom_.uniform(0, 1)));
        secondUntil_ = row_ + 1 + secondRandom_.below(2 * *longestHold_);
    }
    count(readings);
    return level_;
}

void RecordTask::afterAnswer(TaskNews& news) {
    constexpr std::size_t kLeastLevels = 10;
    if (longestHold_) {
        return;
    }
    const std::optional<std::size_t> rise = riseOfSettledStep(response_);
    if (!rise && row_ < std::max(rows_ / 4, kShortestResponse)) {
        return;
    }
    const std::size_t most = rows_ / kLeastLevels;
    longestHold_ = rise ? std::clamp<std::size_t>(2 * *rise, 1, most) : most;
    const std::string holds = " Levels are held for up to " + std::to_string(*longestHold_) + " samples.";
    news.warnings.push_back(
        rise ? "The first step made 63% of its way in " + std::to_string(*rise) + " samples." + holds
        : standsOutOfNoise(response_)
            ? "The first step had not settled after a quarter of the record. A longer record would be "
              "better." +
                  holds
            : "The reading does not answer the input. Check the actuator's power supply and its wiring.");
}

std::optional<RigStop> RecordTask::ending() const {
    return row_ < rows_ ? std::nullopt
                        : std::optional<RigStop>({StopCause::Completed, "The record is complete."});
}

ShortRecordTask::ShortRecordTask(const Settings& settings, const Safety& safety)
    : TaskOnAnyReadings(settings.countOr(Key::ReferenceState, 1) - 1), settings_(settings),
      bounds_{safety.inputLimits, safety.safeInput, safety.trip},
      experiment_(shortExperimentOf(settings, bounds_)) {}

void ShortRecordTask::begin(std::span<const WatchedStep> past) {
    if (!past.empty()) {
        bounds_.restingInput = past.back().input;
        experiment_ = shortExperimentOf(settings_, bounds_);
    }
}

double ShortRecordTask::answer(const State& readings) {
    ++row_;
    return experiment_->next(readings[tracked()]);
}

std::optional<RigStop> ShortRecordTask::ending() const {
    return experiment_->isOver() ? std::optional<RigStop>({StopCause::Completed, "The record is complete."})
                                 : std::nullopt;
}

std::optional<std::size_t> ShortRecordTask::periodsLeft() const {
    const std::optional<std::size_t> rows = experiment_->length();
    return rows ? std::optional(*rows - std::min(*rows, row_)) : std::nullopt;
}

std::shared_ptr<RigTask> recordTaskOf(const Settings& settings, const Safety& safety) {
    if (shortExperimentOf(settings, {safety.inputLimits})) {
        return std::make_shared<ShortRecordTask>(settings, safety);
    }
    return std::make_shared<RecordTask>(settings, safety.inputLimits);
}

} // namespace dl
