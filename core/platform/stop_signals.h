// Holds off the signals that would end or suspend the program, so that a rig can be made safe first.
#pragma once

#include <string_view>
#include <vector>

namespace dl {

/// One at a time. It also ignores SIGPIPE and SIGTTOU, since trouble with the output must not leave a heater
/// on. On Windows it holds off Ctrl+C, Ctrl+Break, the closing of the console, a log-off and a shutdown.
class StopSignals {
public:
    StopSignals();
    StopSignals(const StopSignals&) = delete;
    StopSignals& operator=(const StopSignals&) = delete;
    ~StopSignals();

    /// Such as SIGINT; empty while none has come.
    static std::string_view caught();
    /// Lets the signal that came, if any, do what it would have done.
    void passOn();

private:
    struct Held;

    void release();

    std::vector<Held> held_;
};

} // namespace dl
