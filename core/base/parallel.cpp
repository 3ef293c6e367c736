#include "core/base/parallel.h"

#include <sched.h>

#include <algorithm>
#include <mutex>
#include <thread>
#include <vector>

namespace dl {

std::size_t availableCores() {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? CPU_COUNT(&allowed)
               : std::max(1U, std::thread::hardware_concurrency());
}

void forEachInParallel(
    std::size_t count, std::size_t workers, Progress& progress,
    const std::function<void(std::size_t index, std::size_t worker, Progress& own)>& work) {
    Progress group(&progress);
    std::atomic<std::size_t> next = 0;
    std::atomic<std::size_t> done = 0;
    std::mutex mutex;
    std::exception_ptr firstFault;
    const auto serve = [&](std::size_t worker) {
        Progress own(&group);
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
    };
    {
        std::vector<std::jthread> threads;
        for (std::size_t worker = 1; worker < std::min(workers, count); ++worker) {
            threads.emplace_back(serve, worker);
        }
        serve(0);
    }
    if (firstFault) {
        std::rethrow_exception(firstFault);
    }
}

} // namespace dl
