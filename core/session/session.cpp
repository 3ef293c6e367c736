#include "core/session/session.h"

namespace dl {

void Session::restart(const std::shared_ptr<const Study>& study) {
    settings = study->settings;
    simulation = Simulation(study);
    trace = Trace(study->data->states.size());
}

void Session::runTo(std::size_t end, Progress& progress) {
    while (simulation.steps() < end && !simulation.diverged()) {
        progress.report(static_cast<double>(simulation.steps()) / static_cast<double>(end));
        trace.append(simulation.step());
    }
}

PinnedRun Session::pin(std::string name, Verdict verdict) const {
    return {std::move(name), simulation.settings(), simulation.study().tracked(), trace, simulation.metrics(),
            verdict,         simulation.diverged()};
}

bool runSurvives(const Settings& before, const Settings& after) {
    return std::ranges::all_of(differingKeys(before, after),
                               [](Key key) { return setting(key).change == Change::Live; });
}

std::vector<Edit> editsFor(const Session& session, const Settings& wanted) {
    std::vector<Edit> edits;
    for (const Key key : differingKeys(session.settings, wanted)) {
        if ((key == Key::Sigma || key == Key::GammaDelta) && wanted.isAutomatic(key)) {
            const StripTuning strip =
                chooseStrip(*session.simulation.currentAnalysis(Progress()), session.simulation.premises(),
                            wanted.chosen<double>(Key::Sigma), wanted.chosen<double>(Key::GammaDelta));
            edits.push_back({key, key == Key::Sigma ? strip.sigma : strip.gammaDelta});
        } else if (steersRun(key)) {
            edits.push_back({key, wanted.value(key)});
        }
    }
    return edits;
}

} // namespace dl
