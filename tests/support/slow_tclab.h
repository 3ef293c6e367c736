// A Temperature Control Lab on a Leonardo. It reads one character in 10 ms, and only while its port is open,
// so what is unread at closing is lost. It keeps its heaters as they were left, and has no watchdog.
#pragma once

#include "tests/support/port_watch.h"
#include "tests/support/pseudo_terminal.h"

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace dl::test {

struct TclabOptions {
    /// Firmware 1.01 has no power limit to set, and at 100 °C cuts the heaters and says so after each
    /// command.
    bool firstFirmware = false;
    /// Whether a command is lost on its way in.
    std::function<bool(const std::string& command)> loses;
    /// What is printed in place of a reply, which comes with its line end.
    std::function<std::string(const std::string& command, const std::string& reply)> garbles;
};

class SlowTclab {
public:
    static constexpr double kSecondTemperature = 22.25;

    explicit SlowTclab(TclabOptions options = {}) : options_(std::move(options)) {}

    const std::string& port() const { return terminal_.path(); }
    /// All that it has carried out.
    std::vector<std::string> commands() const;

    std::atomic<double> heater1 = 0;
    std::atomic<double> heater2 = 0;
    std::atomic<double> powerLimit = 200;
    std::atomic<double> temperature = 31.5;
    std::atomic<bool> deaf = false;

private:
    void serve(const std::stop_token& stop);
    void carryOut(const std::string& command);
    std::string replyTo(const std::string& command);

    TclabOptions options_;
    PseudoTerminal terminal_;
    PortWatch watch_{terminal_};
    mutable std::mutex mutex_;
    std::vector<std::string> commands_;
    std::jthread thread_{[this](const std::stop_token& stop) { serve(stop); }};
};

} // namespace dl::test
