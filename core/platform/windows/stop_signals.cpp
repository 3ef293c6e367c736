#include "core/platform/stop_signals.h"

#include "core/platform/windows/system.h"

#include <array>
#include <atomic>

namespace dl {
namespace {

constexpr DWORD kNoConsoleEvent = ~DWORD{0};

std::atomic<DWORD> caughtConsoleEvent = kNoConsoleEvent;
std::atomic<int> consoleEventHolders = 0;

/// Windows calls this on a thread of its own. Except after a key, it ends the program as soon as this
/// returns, or after about five seconds.
BOOL WINAPI noteConsoleEvent(DWORD event) {
    if (consoleEventHolders == 0) {
        return FALSE;
    }
    caughtConsoleEvent = event;
    while (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT && consoleEventHolders > 0) {
        ::Sleep(10);
    }
    return TRUE;
}

} // namespace

struct StopSignals::Held {};

StopSignals::StopSignals() : held_(1) {
    // It stays for good, since removing it would wait for a call that is under way.
    [[maybe_unused]] static const BOOL installed = ::SetConsoleCtrlHandler(noteConsoleEvent, TRUE);
    caughtConsoleEvent = kNoConsoleEvent;
    ++consoleEventHolders;
}

StopSignals::~StopSignals() {
    release();
}

std::string_view StopSignals::caught() {
    static constexpr std::array<std::string_view, CTRL_SHUTDOWN_EVENT + 1> kNames{
        "Ctrl+C", "Ctrl+Break", "of a closing console", "", "", "of a log-off", "of a shutdown"};
    const DWORD event = caughtConsoleEvent;
    return event < kNames.size() ? kNames.at(event) : std::string_view();
}

void StopSignals::release() {
    consoleEventHolders -= static_cast<int>(held_.size());
    held_.clear();
}

void StopSignals::passOn() {
    release();
    if (caughtConsoleEvent.exchange(kNoConsoleEvent) != kNoConsoleEvent) {
        ::ExitProcess(STATUS_CONTROL_C_EXIT);
    }
}

} // namespace dl
