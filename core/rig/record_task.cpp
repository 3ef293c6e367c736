#include "core/rig/record_task.h"

#include "core/base/text.h"
#include "core/plant/plant.h"
#include "core/settings/value.h"

#include <numeric>

namespace dl {
namespace {

constexpr std::size_t kShortestResponse = 12;

double meanOfQuarter(std::span<const double> values, std::size_t quarter) {
    const std::size_t first = values.size() * quarter / 4;
    const auto part = values.subspan(first, values.size() * (quarter + 1) / 4 - first);
    return std::reduce(part.begin(), part.end()) / static_cast<double>(part.size());
}

/// Whether the response has moved by far more than its noise and the sensor's quantum.
bool standsOutOfNoise(std::span<const double> response) {
    // Second differences take a smooth trend off. The later half leaves out a sudden start.
    double roughness = 0;
    double quantum = INFINITY;
    const std::size_t half = response.size() / 2;
    for (std::size_t row = std::max<std::size_t>(half, 2); row < response.size(); ++row) {
        const double move = response[row] - response[row - 1];
        roughness += std::abs(move - response[row - 1] + response[row - 2]) / static_cast<double>(half);
        quantum = move != 0 ? std::min(quantum, std::abs(move)) : quantum;
    }
    const double change = std::abs(meanOfQuarter(response, 3) - response.front());
    return change > 6 * roughness && change > (std::isinf(quantum) ? 0 : 4 * quantum);
}

} // namespace

std::optional<std::size_t> riseOfSettledStep(std::span<const double> response) {
    if (response.size() < kShortestResponse || !standsOutOfNoise(response)) {
        return std::nullopt;
    }
    const double change = meanOfQuarter(response, 3) - response.front();
    if (std::abs(meanOfQuarter(response, 3) - meanOfQuarter(response, 2)) > 0.08 * std::abs(change)) {
        return std::nullopt;
    }
    return std::ranges::find_if(response,
                                [&](double value) { return (value - response.front()) / change >= 0.63; }) -
           response.begin();
}

RecordTask::RecordTask(const Settings& settings, Interval inputLimits)
    : TaskOnAnyReadings(settings.countOr(Key::ReferenceState, 1) - 1), limits_(inputLimits),
      rows_(settings.count(Key::DataSamples) + 1),
      twoLevels_(settings.choice<ExperimentKind>(Key::DataExperiment) == ExperimentKind::Prbs),
      random_(settings.count(Key::Seed), RandomStream::Excitation), level_(limits_.at(twoLevels_ ? 1 : 0.7)) {
    if (settings.choice<ExperimentKind>(Key::DataExperiment) > ExperimentKind::Prbs) {
        refuseBecause(Key::DataExperiment, "a rig is recorded with levels or prbs.");
    }
    if (!settings.isAutomatic(Key::DataHold)) {
        longestHold_ = settings.count(Key::DataHold);
    }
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

} // namespace dl
