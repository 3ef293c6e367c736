// Tells a device on a pseudo-terminal what a board learns from DTR: whether a program has its port open.
#pragma once

#include "tests/support/pseudo_terminal.h"

namespace dl::test {

class PortWatch {
public:
    /// Make it before the program opens the port.
    explicit PortWatch(const PseudoTerminal& terminal);
    PortWatch(const PortWatch&) = delete;
    PortWatch& operator=(const PortWatch&) = delete;
    ~PortWatch();

    bool isOpen() const;

private:
    int descriptor_;
};

} // namespace dl::test
