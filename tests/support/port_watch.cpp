#include "tests/support/port_watch.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace dl::test {

PortWatch::PortWatch(const PseudoTerminal& terminal)
    : descriptor_(::open(terminal.path().c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)) {}

PortWatch::~PortWatch() {
    ::close(descriptor_);
}

bool PortWatch::isOpen() const {
    // Qt claims the port for itself from opening to closing.
    int claimed = 0;
    return ::ioctl(descriptor_, TIOCGEXCL, &claimed) == 0 && claimed != 0;
}

} // namespace dl::test
