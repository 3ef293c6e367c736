#include "core/rig/drive_task.h"

#include "core/base/text.h"
#include "core/verdict/outcome.h"

#include <numeric>

namespace dl {
namespace {

std::size_t readingsAStep(const Study& study) {
    return study.settings.usesDataFile() ? study.settings.count(Key::DataEvery) : 1;
}

} // namespace

double recordedPeriodOf(const Study& study) {
    return study.data->sampleTime / static_cast<double>(readingsAStep(study));
}

Report DriveTask::Snapshot::report(const Progress& progress) const {
    Report found = weakestReport(run, progress);
    if (found.verdict != Verdict::Violated && !run.settings().usesDataFile()) {
        found.verdict = Verdict::Undecided;
        found.headline.clear();
        found.summary = "The controller was trained on a simulated plant, so no check speaks of this rig.";
    }
    if (!otherRate.empty() && found.verdict != Verdict::Violated) {
        found.verdict = Verdict::Violated;
        found.headline = "Wrong sample rate";
        found.summary = otherRate;
        found.conditions.push_back({"pace", Status::Fail, "The rig keeps another sample rate"});
        found.decidedBy = "pace";
        found.overruled = true;
    }
    return found;
}

DriveTask::DriveTask(const Simulation& simulation, const DriveOptions& options)
    : run_(simulation.handedOver()), options_(options), every_(readingsAStep(run_.study())) {
    if (!options.trace.empty()) {
        trace_.emplace(options.trace);
    }
}

Texts DriveTask::sensorNames() const {
    Texts names;
    for (const Signal& signal :
         std::span(run_.study().data->states).first(run_.study().wiring.sensors.size())) {
        names.push_back(signal.name);
    }
    return names;
}

std::optional<std::size_t> DriveTask::bind(const Texts& channels) {
    channels_.clear();
    for (const std::string& name : sensorNames()) {
        channels_.push_back(std::ranges::find(channels, name) - channels.begin());
    }
    if (std::ranges::max(channels_) == channels.size()) {
        if (options_.takesLeading ? channels.size() < channels_.size()
                                  : channels.size() != channels_.size()) {
            return std::nullopt;
        }
        std::iota(channels_.begin(), channels_.end(), 0);
    }
    return channels_[run_.study().tracked() % channels_.size()];
}

std::string DriveTask::needs() const {
    return join(sensorNames(), ", ");
}

State DriveTask::sensorsIn(const State& readings) const {
    State sensors;
    for (const std::size_t channel : channels_) {
        sensors.push_back(readings[channel]);
    }
    return sensors;
}

void DriveTask::begin(std::span<const WatchedStep> past) {
    std::vector<WatchedStep> steps;
    for (std::size_t index = past.size() % every_; index < past.size(); index += every_) {
        steps.push_back({sensorsIn(past[index].measured), past[index].input});
    }
    run_.startBumpless(steps);
}

double DriveTask::answer(const State& readings) {
    if (untilStep_ == 0) {
        unwritten_ = run_.stepOn(sensorsIn(readings));
        input_ = unwritten_->input;
        untilStep_ = every_;
    }
    --untilStep_;
    return input_;
}

void DriveTask::passOver(const WatchedStep& step) {
    if (untilStep_ == 0) {
        run_.passOver({sensorsIn(step.measured), step.input});
        untilStep_ = every_;
    }
    --untilStep_;
}

void DriveTask::afterAnswer(TaskNews& news) {
    if (const std::optional<StepRecord> record = std::exchange(unwritten_, std::nullopt)) {
        news.steps.push_back(*record);
        if (trace_) {
            trace_->append((trace_->isEmpty() ? traceHeader(run_.traceShape()) : "") + traceRow(*record));
        }
        if (run_.retrainIfDue()) {
            news.warnings.push_back("The controller was " + run_.retrainer().changes().back().description +
                                    ".");
        }
    }
}

std::optional<RigStop> DriveTask::ending() const {
    if (run_.diverged()) {
        return RigStop{StopCause::Diverged, run_.divergence()};
    }
    if (options_.steps && run_.steps() >= *options_.steps) {
        return RigStop{StopCause::Completed, "The run is complete."};
    }
    return std::nullopt;
}

std::optional<std::size_t> DriveTask::periodsLeft() const {
    return options_.steps
               ? std::optional((*options_.steps - std::min(*options_.steps, run_.steps())) * every_)
               : std::nullopt;
}

} // namespace dl
