// Where threads run, and how urgently.
#pragma once

#include <cstddef>

namespace dl::platform {

/// The cores on which the calling thread is allowed to run. At least one.
std::size_t allowedCores();

/// As a nice value.
enum class Priority { Low = 10, Lowest = 19 };

/// Lowers the calling thread's priority, which the threads that it starts inherit.
void runInBackground(Priority priority);

// These are hints to the scheduler. They need no rights, and do nothing before Linux 6.12.

/// Asks that this thread be woken ahead of busy ones, in return for short turns.
void askForPromptWakeups();

/// While it lives, any thread that wakes goes ahead of the one that made it. The kernel hands serial bytes on
/// in a thread of its own, which would else wait behind a plot that is being drawn.
class LowWakeupPriority {
public:
    LowWakeupPriority();
    ~LowWakeupPriority(); // NOLINT(performance-trivially-destructible): only on Windows
    LowWakeupPriority(const LowWakeupPriority&) = delete;
    LowWakeupPriority& operator=(const LowWakeupPriority&) = delete;
};

} // namespace dl::platform
