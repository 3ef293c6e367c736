#include "core/simulation/outcome.h"

namespace dl {

Report weakestReport(Simulation simulation, std::span<const Event> events, const Progress& progress) {
    std::shared_ptr<const Analysis> analysis;
    const auto reportNow = [&] {
        if (!analysis || analysis->request != simulation.analysisRequest()) {
            analysis = simulation.currentAnalysis(progress);
        }
        return simulation.report(*analysis);
    };
    std::optional<Report> weakest;
    std::size_t from = simulation.steps();
    const auto judgeStretch = [&] {
        progress.throwIfCancelled();
        if (Report found = reportNow(); !weakest || isWeaker(found.verdict, weakest->verdict)) {
            found.summary.insert(0, from > simulation.steps() && !found.overruled
                                        ? "From step " + std::to_string(from) + ": "
                                        : "");
            weakest = std::move(found);
        }
    };
    for (const Event& event : events) {
        if (event.step > from) {
            judgeStretch();
            from = event.step;
        }
        simulation.apply(event);
    }
    judgeStretch();
    return std::move(*weakest);
}

Outcome outcomeOf(const Simulation& simulation, const Progress& progress) {
    Verdict verdict = weakestReport(simulation, {}, progress).verdict;
    if (!simulation.edits().empty()) {
        verdict = std::min(
            verdict, weakestReport(simulation.restarted(), simulation.edits(), progress).verdict, isWeaker);
    }
    return {simulation.metrics(), verdict, simulation.steps(), simulation.diverged()};
}

Outcome runThrough(const std::shared_ptr<const Study>& study, const Progress& progress) {
    Simulation simulation(study);
    const std::size_t end = runLengthOf(*study, study->settings);
    while (simulation.steps() < end && !simulation.diverged()) {
        progress.throwIfCancelled();
        simulation.step();
    }
    return outcomeOf(simulation, progress);
}

} // namespace dl
