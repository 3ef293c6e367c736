#include "core/platform/threads.h"

#include "core/platform/windows/system.h"

#include <mmsystem.h>

#include <algorithm>
#include <bit>

namespace dl::platform {

void askForPromptWakeups() {
    // Else a wait lasts a multiple of 16 ms. It holds until the program ends.
    ::timeBeginPeriod(1);
    ::SetThreadPriority(::GetCurrentThread(), THREAD_PRIORITY_ABOVE_NORMAL);
}

// The raised priority above does its work here.
LowWakeupPriority::LowWakeupPriority() = default;
LowWakeupPriority::~LowWakeupPriority() = default;

std::size_t allowedCores() {
    DWORD_PTR allowed = 0;
    DWORD_PTR all = 0;
    ::GetProcessAffinityMask(::GetCurrentProcess(), &allowed, &all);
    return std::max(std::popcount(allowed), 1);
}

void runInBackground(Priority priority) {
    const int wanted = priority == Priority::Low ? THREAD_PRIORITY_BELOW_NORMAL : THREAD_PRIORITY_LOWEST;
    ::SetThreadPriority(::GetCurrentThread(), std::min(wanted, ::GetThreadPriority(::GetCurrentThread())));
}

} // namespace dl::platform
