// Runs a function that may crash or never end in another process, so that it can do neither to us.
//
// Where the system can, this process is forked and no program is started, because the installed library
// cannot count on finding one. Windows cannot fork, and starts directloop-helper.exe from the folder of this
// code.
#pragma once

#include <chrono>
#include <functional>
#include <span>
#include <string>

namespace dl::platform {

struct ChildLimits {
    /// Time on a processor, so that a busy machine does not change the result.
    std::chrono::milliseconds processorTime;
    /// Beyond what this process holds already.
    std::size_t memoryBytes;
};

/// It may only compute: it has no open files and no other threads, and only its answer comes back. It may be
/// run more than once.
struct ChildWork {
    std::string name; ///< by which the helper program knows it
    std::function<std::string(std::string_view question)> answer;
};

enum class ChildEnd { Answered, Crashed, OutOfTime, OutOfMemory, Stalled };

struct ChildResult {
    ChildEnd end = ChildEnd::Crashed;
    std::string answer; ///< whole if Answered, and else empty
};

/// `whileWaiting` is called several times a second, and ends the child by throwing. Safe to call from any
/// thread. Throws std::system_error if no process can be started.
ChildResult runInChildProcess(const ChildWork& work, std::string_view question, const ChildLimits& limits,
                              const std::function<void()>& whileWaiting);

/// All that the helper program does, given its arguments. Returns its exit status. Only Windows has it.
int serveAsHelper(const ChildWork& work, std::span<const std::string> arguments);

} // namespace dl::platform
