// Hints to the scheduler. They need no rights, and do nothing before Linux 6.12.
#pragma once

namespace dl {

/// Asks that this thread be woken ahead of busy ones, in return for short turns.
void askForPromptWakeups();

/// While it lives, any thread that wakes goes ahead of the one that made it. The kernel hands serial bytes on
/// in a thread of its own, which would else wait behind a plot that is being drawn.
class LowWakeupPriority {
public:
    LowWakeupPriority();
    ~LowWakeupPriority();
    LowWakeupPriority(const LowWakeupPriority&) = delete;
    LowWakeupPriority& operator=(const LowWakeupPriority&) = delete;
};

/// Lets every other thread go ahead of this one, and of those that it starts. This works on any Linux.
void runInBackground();

} // namespace dl
