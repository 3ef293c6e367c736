#include "core/platform/threads.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <sys/syscall.h>
#include <thread>

namespace dl::platform {
namespace {

/// The scheduler serves first whoever asks for the shorter turn. None asks for its default.
void askForTurnsOf(std::chrono::nanoseconds turn) {
    // The kernel's sched_attr, which the C library of Debian 12 does not declare.
    struct {
        std::uint32_t size;
        std::uint32_t policy;
        std::uint64_t flags;
        std::int32_t nice;
        std::uint32_t priority;
        std::uint64_t turnNanoseconds;
        std::uint64_t deadline;
        std::uint64_t period;
    } wish{.size = sizeof wish,
           .policy = SCHED_OTHER,
           .nice = ::getpriority(PRIO_PROCESS, 0),
           .turnNanoseconds = static_cast<std::uint64_t>(turn.count())};
    // Any other policy is the user's choice. A refusal only leaves the thread as it was.
    if (::sched_getscheduler(0) == SCHED_OTHER) {
        ::syscall(SYS_sched_setattr, 0, &wish, 0);
    }
}

} // namespace

void askForPromptWakeups() {
    askForTurnsOf(std::chrono::microseconds(300));
}

LowWakeupPriority::LowWakeupPriority() {
    // The kernel's own turns last up to 3 ms.
    askForTurnsOf(std::chrono::milliseconds(6));
}

LowWakeupPriority::~LowWakeupPriority() {
    askForTurnsOf({});
}

std::size_t allowedCores() {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? CPU_COUNT(&allowed)
               : std::max(1U, std::thread::hardware_concurrency());
}

void runInBackground(Priority priority) {
    setpriority(PRIO_PROCESS, gettid(),
                std::max(static_cast<int>(priority), getpriority(PRIO_PROCESS, gettid())));
}

} // namespace dl::platform
