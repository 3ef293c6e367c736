#include "core/session/session.h"

namespace dl {

void Session::runTo(std::size_t end, Progress& progress) {
    while (simulation.steps() < end && !simulation.diverged()) {
        progress.report(static_cast<double>(simulation.steps()) / static_cast<double>(end));
        trace.append(simulation.step());
    }
}

PinnedRun Session::pin(std::string name, Verdict verdict) const {
    return {std::move(name), simulation.settings(), simulation.study().tracked(), trace, simulation.metrics(), verdict,
            simulation.diverged()};
}

bool runSurvives(const Settings& before, const Settings& after) {
    return std::ranges::all_of(differingKeys(before, after), [](Key key) { return setting(key).change == Change::Live; });
}

} // namespace dl
