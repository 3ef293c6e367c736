#include "core/verdict/outcome.h"

#include "core/verdict/settings_trial.h"

namespace dl {

namespace {

/// Whether the run's steps have been made, or only computed ahead.
enum class RunTense { Past, Future };

Report weakestOfPeriods(const Simulation& simulation, const Progress& progress, std::size_t from,
                        RunTense tense) {
    const RunFacts whole = factsOf(simulation);
    Settings inForce = simulation.firstSettings();
    std::span<const Event> edits = simulation.edits();
    std::shared_ptr<const Analysis> analysis;
    std::optional<Report> weakest;
    for (std::size_t index = 0; index < whole.periods.size(); ++index) {
        const RunPeriod& period = whole.periods[index];
        const bool last = index + 1 == whole.periods.size();
        const std::size_t end = last ? SIZE_MAX : whole.periods[index + 1].from;
        for (; !edits.empty() && edits.front().step <= period.from; edits = edits.subspan(1)) {
            inForce.setText(edits.front().change.name, edits.front().change.text);
        }
        if (end <= from) {
            continue;
        }
        progress.throwIfCancelled();
        if (!analysis || analysis->request != period.argument.request) {
            analysis = simulation.analysisFor(period.argument.request, progress);
        }
        RunFacts facts = whole;
        facts.loop =
            last ? whole.loop : loopFactsOf(simulation.study(), runOptionsOf(simulation.study(), inForce));
        facts.periods = whole.periods.first(index + 1);
        facts.diverged = whole.diverged && last;
        facts.plantChangedAt = whole.plantChangedAt < end ? whole.plantChangedAt : std::nullopt;
        facts.nextEventAt = last                        ? whole.nextEventAt
                            : tense == RunTense::Future ? std::optional(end)
                                                        : std::nullopt;
        // The values that a slider passes through are in force too briefly to be worth a trial each.
        const bool worthATrial = index == 0 || last || end - period.from >= simulation.study().tuned.hold;
        facts.trial = [&]() -> std::optional<TrialFinding> {
            const Settings tried = settingsToTry(inForce, period.argument.strip);
            return worthATrial ? trialOf(simulation.study(), tried, progress)
                               : simulation.study().trials->find(tried);
        };
        Report found = report(*analysis, simulation.premisesOf(period), period.argument.strip, facts);
        if (weakest && weakest->stateBounds.size() == found.stateBounds.size()) {
            // The bounds of a run are those of all its periods.
            std::ranges::transform(weakest->stateBounds, found.stateBounds, found.stateBounds.begin(),
                                   [](Interval first, Interval second) { return hull(first, second); });
            weakest->stateBounds = found.stateBounds;
        }
        if (!weakest || isWeaker(found.verdict, weakest->verdict) ||
            (weakest->untried && found.verdict == weakest->verdict)) {
            found.summary.insert(0, period.from > from && !found.overruled
                                        ? "From step " + std::to_string(period.from) + ": "
                                        : "");
            weakest = std::move(found);
        }
        if (weakest->verdict == Verdict::Violated) {
            break;
        }
    }
    return std::move(*weakest);
}

} // namespace

Report weakestReport(const Simulation& simulation, const Progress& progress, std::size_t from) {
    return weakestOfPeriods(simulation, progress, from, RunTense::Past);
}

Report reportAhead(Simulation simulation, std::size_t end, const Progress& progress) {
    const std::size_t now = simulation.steps();
    simulation.runTo(end, progress);
    return weakestOfPeriods(simulation, progress, now, RunTense::Future);
}

Outcome outcomeOf(const Simulation& simulation, const Progress& progress) {
    return {simulation.metrics(), weakestReport(simulation, progress).verdict, simulation.steps(),
            simulation.diverged()};
}

Outcome runThrough(const std::shared_ptr<const Study>& study, const Progress& progress) {
    Simulation simulation(study);
    simulation.runTo(runLengthOf(*study, study->settings), progress);
    return outcomeOf(simulation, progress);
}

} // namespace dl
