#include "core/platform/stop_signals.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

#include <unistd.h>

namespace dl {
namespace {

struct StopSignal {
    int number;
    std::string_view name;
    /// Else it is left alone where it would not end the program, as SIGHUP under nohup.
    bool alwaysHeld;
};

constexpr std::array<StopSignal, 9> kStopSignals{{{SIGINT, "SIGINT", true},
                                                  {SIGQUIT, "SIGQUIT", true},
                                                  {SIGTERM, "SIGTERM", true},
                                                  {SIGTSTP, "SIGTSTP", true},
                                                  {SIGHUP, "SIGHUP", false},
                                                  {SIGUSR1, "SIGUSR1", false},
                                                  {SIGUSR2, "SIGUSR2", false},
                                                  {SIGALRM, "SIGALRM", false},
                                                  {SIGXCPU, "SIGXCPU", false}}};

std::atomic<int> caughtSignal = 0;

void noteSignal(int number) {
    caughtSignal = number;
}

bool hasDefaultAction(int number) {
    struct sigaction action {};
    ::sigaction(number, nullptr, &action);
    return action.sa_handler == SIG_DFL;
}

} // namespace

struct StopSignals::Held {
    int number;
    struct sigaction before;
};

StopSignals::StopSignals() {
    const auto hold = [this](int number, void (*handler)(int)) {
        struct sigaction action {};
        action.sa_handler = handler;
        action.sa_flags = SA_RESTART;
        ::sigaction(number, &action, &held_.emplace_back(Held{number}).before);
    };
    caughtSignal = 0;
    for (const StopSignal& stopSignal : kStopSignals) {
        if (stopSignal.alwaysHeld || hasDefaultAction(stopSignal.number)) {
            hold(stopSignal.number, noteSignal);
        }
    }
    hold(SIGPIPE, SIG_IGN);
    hold(SIGTTOU, SIG_IGN);
}

StopSignals::~StopSignals() {
    release();
}

std::string_view StopSignals::caught() {
    const auto* found = std::ranges::find(kStopSignals, caughtSignal.load(), &StopSignal::number);
    return found == kStopSignals.end() ? std::string_view() : found->name;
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
