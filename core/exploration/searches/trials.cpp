#include "core/exploration/searches/trials.h"

#include "core/model/fitting/record.h"

#include <mutex>

namespace dl {
namespace {

/// Gives each worker a stretch of neighbouring indices. One that has finished takes from the end of the
/// longest.
class IndexStretches {
public:
    IndexStretches(std::size_t count, std::size_t workers) {
        workers = std::min(workers, count);
        for (std::size_t worker = 0; worker < workers; ++worker) {
            left_.push_back({count * worker / workers, count * (worker + 1) / workers});
        }
    }

    /// Requires that one is left.
    std::size_t nextFor(std::size_t worker) {
        const std::scoped_lock lock(mutex_);
        return left_[worker].size() > 0 ? left_[worker].first++
                                        : --std::ranges::max_element(left_, {}, &RowRange::size)->end;
    }

private:
    std::mutex mutex_;
    std::vector<RowRange> left_;
};

} // namespace

std::vector<Outcome> runTrials(const TrialSetup& setup, std::span<const Settings> trials,
                               Progress& progress) {
    std::vector<Outcome> outcomes(trials.size());
    // Neighbouring trials tend to share their data or their training, so each worker builds on its last
    // study.
    std::vector<std::shared_ptr<const Study>> latest(setup.workers);
    IndexStretches stretches(trials.size(), setup.workers);
    forEachInParallel(trials.size(), setup.workers, progress,
                      [&](std::size_t /*turn*/, std::size_t worker, Progress& own) {
                          const std::size_t index = stretches.nextFor(worker);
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
