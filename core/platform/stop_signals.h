// Holds off the signals that would end or suspend the program, so that a rig can be made safe first.
#pragma once

#include <csignal>
#include <string_view>
#include <vector>

namespace dl {

/// One at a time. It also ignores SIGPIPE and SIGTTOU, since trouble with the output must not leave a heater
/// on.
class StopSignals {
public:
    StopSignals();
    StopSignals(const StopSignals&) = delete;
    StopSignals& operator=(const StopSignals&) = delete;
    ~StopSignals() { release(); }

    /// Such as SIGINT; empty while none has come.
    static std::string_view caught();
    /// Lets the signal that came, if any, do what it would have done.
    void passOn();

private:
    struct Held {
        int number;
        struct sigaction before;
    };

    void hold(int number, void (*handler)(int));
    void release();

    std::vector<Held> held_;
};

} // namespace dl
