#include "core/session/session.h"

#include "core/design/findings/description.h"

namespace dl {

void Session::restart(const std::shared_ptr<const Study>& study) {
    if (learnedOnRig && !learnedOnRig->appliesTo(*study)) {
        learnedOnRig.reset();
    }
    settings = study->settings;
    simulation = Simulation(study);
    trace = Trace(simulation.traceShape());
}

void Session::runTo(std::size_t end, Progress& progress) {
    while (simulation.steps() < end && !simulation.diverged()) {
        progress.report(static_cast<double>(simulation.steps()) / static_cast<double>(end));
        simulation.awaitRetraining(progress);
        trace.append(simulation.step());
    }
}

PinnedRun pinnedRunOf(std::string name, const Simulation& simulation, Trace trace, Verdict verdict) {
    // An edit after the last step has left no trace.
    Texts events;
    for (const Event& edit : simulation.edits()) {
        if (edit.step < simulation.steps()) {
            events.push_back(textOf(edit));
        }
    }
    events.resize(std::min(events.size(), kMaxListLength));
    const std::optional<PidGains> pid = simulation.regulator().law().pidGains();
    return {std::move(name),
            simulation.firstSettings().with(Key::RunEvents, events),
            simulation.study().tracked,
            std::move(trace),
            simulation.metrics(),
            verdict,
            simulation.diverged(),
            pid ? describePid(*pid, simulation.study()) : "",
            simulation.study().data->sampleTime};
}

Simulation Session::withLearnedState() const {
    if (!learnedOnRig) {
        return simulation;
    }
    Simulation run = simulation.handedOver();
    run.takeOn(*learnedOnRig);
    return run;
}

} // namespace dl
