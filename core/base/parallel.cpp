#include "core/base/parallel.h"

#include "core/platform/threads.h"

#include <algorithm>
#include <future>
#include <mutex>
#include <utility>
#include <vector>

namespace dl {
namespace {

/// The workers that a loop on this thread may use. A loop inside another gets its share of the outer one's.
thread_local std::size_t workerShare = SIZE_MAX;

} // namespace

std::size_t availableCores() {
    return platform::allowedCores();
}

void forEachInParallel(
    std::size_t count, std::size_t workers, Progress& progress,
    const std::function<void(std::size_t index, std::size_t worker, Progress& own)>& work) {
    workers = std::min(workers, workerShare);
    const std::size_t threadCount = std::max<std::size_t>(1, std::min(workers, count));
    Progress group(&progress);
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> done = 0;
    std::mutex mutex;
    std::exception_ptr firstFault;
    const auto serve = [&](std::size_t worker) {
        Progress own(&group);
        const std::size_t outerShare =
            std::exchange(workerShare, std::max<std::size_t>(1, workers / threadCount));
        try {
            for (std::size_t index = next++; index < count; index = next++) {
                own.throwIfCancelled();
                work(index, worker, own);
                progress.report(static_cast<double>(++done) / static_cast<double>(count));
            }
        } catch (...) {
            const std::scoped_lock lock(mutex);
            firstFault = firstFault ? firstFault : std::current_exception();
            group.cancel();
        }
        workerShare = outerShare;
    };
    {
        // Each waits for its thread when it is destroyed.
        std::vector<std::future<void>> threads;
        for (std::size_t worker = 1; worker < threadCount; ++worker) {
            threads.push_back(std::async(std::launch::async, serve, worker));
        }
        serve(0);
    }
    if (firstFault) {
        std::rethrow_exception(firstFault);
    }
}

} // namespace dl
