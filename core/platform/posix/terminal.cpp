#include "core/platform/terminal.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

namespace dl {

bool standardInputIsTerminal() {
    return ::isatty(STDIN_FILENO) != 0;
}

bool mayReadAndWrite(const std::filesystem::path& device) {
    return ::access(device.c_str(), R_OK | W_OK) == 0;
}

std::size_t unsentBytesOf(int descriptor) {
    int queued = 0;
    return ::ioctl(descriptor, TIOCOUTQ, &queued) == 0 ? static_cast<std::size_t>(queued) : 0;
}

bool hasHungUp(int descriptor) {
    pollfd watched{descriptor, 0, 0};
    return ::poll(&watched, 1, 0) > 0 && (watched.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
}

} // namespace dl
