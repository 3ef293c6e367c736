#include "core/session/session.h"

#include "core/simulation/description.h"

namespace dl {

void Session::restart(const std::shared_ptr<const Study>& study) {
    settings = study->settings;
    simulation = Simulation(study);
    trace = Trace(simulation.traceShape());
}

void Session::runTo(std::size_t end, Progress& progress) {
    while (simulation.steps() < end && !simulation.diverged()) {
        progress.report(static_cast<double>(simulation.steps()) / static_cast<double>(end));
        trace.append(simulation.step());
    }
}

PinnedRun Session::pin(std::string name, Verdict verdict) const {
    return {std::move(name),
            simulation.settings(),
            simulation.study().tracked(),
            trace,
            simulation.metrics(),
            verdict,
            simulation.diverged(),
            simulation.options().regulator.kind == ControllerKind::Pid
                ? describePid(simulation.regulator().pid().gains(), simulation.study())
                : ""};
}

} // namespace dl
