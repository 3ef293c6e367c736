#include "core/platform/stop_signals.h"

#include <atomic>

#include <unistd.h>

namespace dl {
namespace {

std::atomic<int> caughtSignal = 0;

void noteSignal(int number) {
    caughtSignal = number;
}

} // namespace

StopSignals::StopSignals() {
    caughtSignal = 0;
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGTSTP, SIGPIPE}) {
        Held& held = held_.emplace_back(Held{number});
        ::sigaction(number, nullptr, &held.before);
        // Under nohup the run is meant to outlive its terminal.
        const bool ignored = number == SIGPIPE || (number == SIGHUP && held.before.sa_handler == SIG_IGN);
        struct sigaction action {};
        action.sa_handler = ignored ? SIG_IGN : noteSignal;
        action.sa_flags = SA_RESTART;
        ::sigaction(number, &action, nullptr);
    }
}

std::string_view StopSignals::caught() {
    switch (caughtSignal) {
    case SIGINT:
        return "SIGINT";
    case SIGTERM:
        return "SIGTERM";
    case SIGHUP:
        return "SIGHUP";
    case SIGTSTP:
        return "SIGTSTP";
    default:
        return {};
    }
}

void StopSignals::release() {
    for (const Held& held : held_) {
        ::sigaction(held.number, &held.before, nullptr);
    }
    held_.clear();
}

void StopSignals::passOn() {
    release();
    if (const int number = caughtSignal.exchange(0); number != 0) {
        ::kill(::getpid(), number);
    }
}

} // namespace dl
