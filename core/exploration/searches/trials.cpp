#include "core/exploration/searches/trials.h"

namespace dl {

std::vector<Outcome> runTrials(const TrialSetup& setup, std::span<const Settings> trials,
                               Progress& progress) {
    std::vector<Outcome> outcomes(trials.size());
    // Neighbouring trials tend to share their data or their training, so each worker builds on its last
    // study.
    std::vector<std::shared_ptr<const Study>> latest(setup.workers);
    forEachInParallel(trials.size(), setup.workers, progress,
                      [&](std::size_t index, std::size_t worker, Progress& own) {
                          latest[worker] = buildStudy(trials[index], setup.makePlant, own,
                                                      latest[worker] ? latest[worker]->cache : setup.cache);
                          outcomes[index] = runThrough(latest[worker], own);
                      });
    return outcomes;
}

double median(std::vector<double> values) {
    assert(!values.empty());
    std::ranges::sort(values);
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

} // namespace dl
