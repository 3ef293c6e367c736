// Runs a function that may crash or never end in a copy of this process, so that it can do neither to us.
//
// The copy is forked and no program is started, because the installed library cannot count on finding one.
#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace dl::platform {

struct ChildLimits {
    /// Time on a processor, so that a busy machine does not change the result.
    std::chrono::milliseconds processorTime;
    /// Beyond what this process holds already.
    std::size_t memoryBytes;
};

enum class ChildEnd { Answered, Crashed, OutOfTime, OutOfMemory, Stalled };

struct ChildResult {
    ChildEnd end = ChildEnd::Crashed;
    std::string answer; ///< whole if Answered, and else empty
};

/// `work` may only compute: it has no open files and no other threads, and nothing that it changes comes
/// back. It may be run more than once. `whileWaiting` is called several times a second, and ends the child by
/// throwing. Safe to call from any thread. Throws std::system_error if no process can be started.
ChildResult runInChildProcess(const std::function<std::string()>& work, const ChildLimits& limits,
                              const std::function<void()>& whileWaiting);

} // namespace dl::platform
