#include "core/rig/drive_task.h"

#include "core/base/text.h"
#include "core/rig/link.h"
#include "core/run/timed_csv.h"
#include "core/verdict/outcome.h"

namespace dl {
namespace {

std::size_t readingsAStep(const Study& study) {
    return study.fromFile ? study.settings.count(Key::DataEvery) : 1;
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

Texts DriveTask::signalNames() const {
    const TrainingData& data = *run_.study().data;
    Texts names;
    std::ranges::transform(std::span(data.states).first(sensors()), std::back_inserter(names), &Signal::name);
    std::ranges::transform(data.disturbances, std::back_inserter(names), &Signal::name);
    return names;
}

std::optional<std::size_t> DriveTask::bind(const Texts& channels) {
    channels_.clear();
    secondHeater_.reset();
    for (const std::string& name : signalNames()) {
        if (channels_.size() >= sensors() && name == kSecondHeater && hasSecondHeater(channels)) {
            secondHeater_ = 0;
            channels_.emplace_back();
        } else {
            channels_.emplace_back(std::ranges::find(channels, name) - channels.begin());
        }
    }
    if (std::ranges::max(channels_) == channels.size()) {
        const std::size_t needed = channels_.size() - (secondHeater_ ? 1 : 0);
        // A TCLab's second temperature must not pass for a disturbance of another name.
        if (options_.takesLeading ? channels.size() < needed || needed > sensors()
                                  : channels.size() != needed) {
            return std::nullopt;
        }
        for (std::size_t next = 0; std::optional<std::size_t> & channel : channels_) {
            channel = channel ? std::optional(next++) : std::nullopt;
        }
    }
    return channels_[run_.study().tracked % sensors()];
}

std::string DriveTask::needs() const {
    return join(signalNames(), ", ");
}

bool DriveTask::canDoWithout(std::size_t channel) const {
    return std::ranges::count(std::span(channels_).subspan(sensors()), std::optional(channel)) > 0;
}

WatchedStep DriveTask::signalsIn(const WatchedStep& rigs) const {
    WatchedStep step{.input = rigs.input};
    for (const std::optional<std::size_t> channel : channels_) {
        const double value = channel ? rigs.measured[*channel] : secondHeater_.value_or(0);
        step.measured.size() < sensors() ? step.measured.push_back(value)
                                         : step.disturbances.push_back(value);
    }
    return step;
}

void DriveTask::begin(std::span<const WatchedStep> past) {
    std::vector<WatchedStep> steps;
    for (std::size_t index = past.size() % every_; index < past.size(); index += every_) {
        steps.push_back(signalsIn(past[index]));
    }
    run_.startBumpless(steps);
}

double DriveTask::answer(const State& readings) {
    if (untilStep_ == 0) {
        if (secondHeater_) {
            // It stays off unless it is given a value. A replay would heat the board unasked.
            const Disturbances& given = run_.options().plant.measured;
            const std::size_t place =
                std::ranges::find(channels_, std::optional<std::size_t>()) - channels_.begin();
            secondHeater_ = given.empty() ? 0 : kTclabInputs.clamp(given[place - sensors()]);
        }
        const WatchedStep signals = signalsIn({readings});
        unwritten_ = run_.stepOn(signals.measured, signals.disturbances);
        input_ = unwritten_->input;
        untilStep_ = every_;
    }
    --untilStep_;
    return input_;
}

void DriveTask::passOver(const WatchedStep& step) {
    if (untilStep_ == 0) {
        run_.passOver(signalsIn(step));
        untilStep_ = every_;
    }
    --untilStep_;
}

void DriveTask::afterAnswer(TaskNews& news) {
    if (const std::optional<StepRecord> record = std::exchange(unwritten_, std::nullopt)) {
        news.steps.push_back(*record);
        if (trace_) {
            const double period = run_.study().data->sampleTime;
            trace_->append((trace_->isEmpty() ? timedTraceHeader(run_.traceShape(), period) : "") +
                           timedTraceRow(*record, period));
        }
        constexpr std::size_t kMostWarnings = 20;
        for (std::string& warning : run_.supervisor()->warningsOnHeldSignals(run_.regulator())) {
            if (++heldWarnings_ <= kMostWarnings) {
                news.warnings.push_back(std::move(warning));
            }
        }
        if (run_.retrainIfDue()) {
            news.warnings.push_back("The controller was " + run_.retrainer().changes().back().description +
                                    ".");
        }
    }
}

std::optional<std::string> DriveTask::lostResponse() const {
    const Supervisor& supervisor = *run_.supervisor();
    return unwritten_ && supervisor.hasJustLostResponse() ? std::optional(supervisor.noResponse())
                                                          : std::nullopt;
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
