// The subcommands that work a rig. Giving one is what arms it.
#include "app/cli/subcommands.h"

#include "app/cli/json_answer.h"
#include "app/cli/output_guard.h"
#include "app/rig/rig_worker.h"
#include "app/rig/serial_stream.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/exploration/rig_forecaster.h"
#include "core/platform/terminal.h"
#include "core/rig/drive_task.h"
#include "core/rig/record_task.h"
#include "core/session/session_file.h"
#include "core/verdict/outcome.h"

#include <iostream>

namespace dl {
namespace {

struct RigEnding {
    RigStop stop;
    RigStatus status;

    ExitStatus exitStatus() const {
        return stop.cause == StopCause::Completed && !stop.isUnsafe() ? ExitStatus::Done : ExitStatus::NotMet;
    }
    Json json() const {
        return {{"samples", status.samples},
                {"missed_periods", status.missed},
                {"period_seconds", status.period.value_or(NAN)},
                {"stop_reason", nameOf(stop.cause)},
                {"safe_input", nameOf(stop.safeInput.value_or(SafeInputFate::NotSent))}};
    }
};

void requirePort(const Invocation& invocation) {
    if (const Protocol& protocol = *invocation.rig.protocol;
        invocation.rig.port.empty() && protocol.port != PortKind::Serial) {
        throw InputError(invocation.subcommand + " needs --port " +
                         (protocol.port == PortKind::ModelFile ? "FILE." : "HOST:PORT."));
    }
    if (invocation.rig.port.empty()) {
        Texts names{"demo"};
        std::ranges::transform(findSerialPorts(), std::back_inserter(names), &FoundPort::path);
        throw InputError(invocation.subcommand + " needs --port. Found: " + join(names, ", ") + ".");
    }
}

/// `steps`, if given, gets those of a run.
RigEnding workRig(PortChoice choice, const Settings& settings, RigOrder order, const Streams& streams,
                  Trace* steps = nullptr) {
    constexpr std::size_t kMostRemarks = 20;
    constexpr double kSecondsBetweenReports = 10;
    constexpr std::array kRemarkHeads{"Skipped a line from the rig: ", "From the FMU: ", ""};
    choice.settings = settings;
    order.period = settings.chosen<double>(Key::RigPeriod);
    requireCarried(choice, order.safety);
    if (!choice.protocol->warning.empty()) {
        streams.err << choice.protocol->warning << '\n';
    }
    RigWorker worker(choice, std::move(order));
    std::size_t remarks = 0;
    for (double reportAt = steadySeconds() + kSecondsBetweenReports;;) {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        const RigUpdate update = worker.takeUpdate();
        for (const std::string& remark : update.news.remarks) {
            if (++remarks <= kMostRemarks) {
                streams.err << kRemarkHeads.at(static_cast<std::size_t>(choice.protocol->port)) << remark
                            << (remarks == kMostRemarks ? " (no more are shown)\n" : "\n");
            }
        }
        if (steps != nullptr) {
            std::ranges::for_each(update.news.steps,
                                  [&](const StepRecord& record) { steps->append(record); });
        }
        for (const std::string& warning : update.news.warnings) {
            streams.err << warning << '\n';
        }
        if (!update.news.ended.empty()) {
            if (update.status.missed > 0) {
                streams.err << "Missed periods: " << update.status.missed << ".\n";
            }
            streams.err << update.news.ended.back().stop.reason << '\n';
            return {update.news.ended.back().stop, update.status};
        }
        if (update.status.secondsLeft && steadySeconds() > reportAt) {
            reportAt += kSecondsBetweenReports;
            streams.err << update.status.samples << " samples, " << std::lround(*update.status.secondsLeft)
                        << " s left\n";
        }
    }
}

void requireConsent(const Report& report, const Invocation& invocation, const Streams& streams) {
    if (report.verdict != Verdict::Violated) {
        return;
    }
    streams.err << "The verdict is violated. " << report.summary << '\n';
    if (invocation.evenIfViolated) {
        return;
    }
    std::string answer;
    if (&streams.in == &std::cin && standardInputIsTerminal()) {
        streams.err << "Arm the rig all the same? [y/N] " << std::flush;
        std::getline(streams.in, answer);
    }
    if (trimmed(answer) != "y" && trimmed(answer) != "yes") {
        throw InputError("The rig was not armed. To run under a violated verdict, add --even-if-violated.");
    }
}

} // namespace

ExitStatus recordCommand(const Invocation& invocation, const Streams& streams) {
    requirePort(invocation);
    if (invocation.out.empty()) {
        throw InputError("record needs --out F.csv.");
    }
    Progress progress;
    const Settings settings = resolve(invocation.source, progress).settings;
    protectInputs(invocation, settings);
    const Interval limits = rigInputLimitsOf(settings, inputsKnownOf(invocation.rig));
    const Safety safety = safetyOf(settings, limits);
    RigOrder order{recordTaskOf(settings, safety), safety,
                   std::make_shared<SampleLog>(invocation.out, *invocation.rig.protocol, LogClock::Evened)};
    const RigEnding ending = workRig(invocation.rig, settings, std::move(order), streams);
    print(ending.json(), streams);
    return ending.exitStatus();
}

ExitStatus driveCommand(const Invocation& invocation, const Streams& streams) {
    requirePort(invocation);
    Session session = openAndTell(invocation, streams);
    const Safety safety = safetyOf(session.settings, session.simulation.study().calibration().inputLimits);
    requireWithin(safety.inputLimits, inputsKnownOf(invocation.rig));
    requireConsent(reportAhead(session.simulation, session.runLength(), Progress()), invocation, streams);
    const auto task = std::make_shared<DriveTask>(
        session.withLearnedState(),
        DriveOptions{session.runLength(), invocation.trace, invocation.rig.protocol->sendsEveryChannel});
    RigForecaster forecaster(task->run(), safety.safeInput);
    Trace measured(task->run().traceShape());
    const RigEnding ending = workRig(invocation.rig, session.settings, {task, safety}, streams,
                                     invocation.save.empty() ? nullptr : &measured);
    const Verdict verdict = task->snapshot().report(Progress()).verdict;

    if (Progress progress; !invocation.save.empty()) {
        session.learnedOnRig = task->run().learnedState();
        if (!measured.empty()) {
            forecaster.catchUp(task->run(), measured, progress);
            session.rigRun = forecaster.rigRunOf(task->run(), std::move(measured), verdict);
        }
        streams.err << saveSession(session, invocation.save, progress);
    }
    const Metrics metrics = task->run().metrics();
    Json answer{{"steps", task->run().steps()},
                {"mean_error_percent", metrics.meanErrorPercent},
                {"settled_error_percent", metrics.settledErrorPercent},
                {"jitter_percent", metrics.jitterPercent},
                {"verdict", nameOf(verdict)}};
    answer.update(ending.json());
    print(answer, streams);
    return ending.exitStatus();
}

} // namespace dl
