#include "tests/support/pseudo_terminal.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <system_error>

#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

namespace dl::test {

PseudoTerminal::PseudoTerminal() : device_(::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)) {
    std::array<char, 128> name{};
    if (device_ >= 0 && ::grantpt(device_) == 0 && ::unlockpt(device_) == 0 &&
        ::ptsname_r(device_, name.data(), name.size()) == 0) {
        port_ = ::open(name.data(), O_RDWR | O_NOCTTY | O_CLOEXEC);
    }
    if (port_ < 0) {
        const int cause = errno;
        ::close(device_);
        throw std::system_error(cause, std::generic_category());
    }
    path_ = name.data();
    termios mode{};
    ::tcgetattr(port_, &mode);
    ::cfmakeraw(&mode);
    ::tcsetattr(port_, TCSANOW, &mode);
}

PseudoTerminal::~PseudoTerminal() {
    ::close(port_);
    ::close(device_);
}

std::string PseudoTerminal::read(double patience) const {
    const auto nanoseconds = static_cast<long long>(std::max(patience, 0.0) * 1e9);
    const timespec wait{nanoseconds / 1'000'000'000, nanoseconds % 1'000'000'000};
    pollfd watched{device_, POLLIN, 0};
    std::array<char, 4096> bytes{};
    const ssize_t count =
        ::ppoll(&watched, 1, &wait, nullptr) > 0 ? ::read(device_, bytes.data(), bytes.size()) : 0;
    return {bytes.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0))};
}

bool PseudoTerminal::write(std::string_view bytes) const {
    return ::write(device_, bytes.data(), bytes.size()) == std::ssize(bytes);
}

} // namespace dl::test
