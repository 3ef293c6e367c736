// Last work for a program that ends without unwinding its stack.
#pragma once

#include <functional>

namespace dl {

/// While it lives, its action runs before exit() or std::terminate() ends the program. Qt calls the first
/// when the display goes away, and an exception that nobody catches leads to the second.
class ExitGuard {
public:
    explicit ExitGuard(std::function<void()> action);
    ExitGuard(const ExitGuard&) = delete;
    ExitGuard& operator=(const ExitGuard&) = delete;
    ~ExitGuard();

private:
    std::function<void()> action_;
};

} // namespace dl
