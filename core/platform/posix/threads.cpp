#include "core/platform/threads.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

namespace dl::platform {

std::size_t allowedCores() {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? CPU_COUNT(&allowed)
               : std::max(1U, std::thread::hardware_concurrency());
}

void runInBackground() {
    constexpr int kBackground = 10;
    setpriority(PRIO_PROCESS, gettid(), std::max(kBackground, getpriority(PRIO_PROCESS, gettid())));
}

} // namespace dl::platform
