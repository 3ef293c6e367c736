#include "core/platform/terminal.h"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <filesystem>

namespace dl {

bool standardInputIsTerminal() {
    return ::isatty(STDIN_FILENO) != 0;
}

NamedPort serialPortNamed(const std::string& name) {
    namespace fs = std::filesystem;
    std::error_code absent;
    const fs::path whole = fs::exists(name, absent) ? fs::absolute(name) : "/dev" / fs::path(name);
    return {whole.string(), fs::is_character_file(whole, absent) ? NamedPort::Found::Device
                            : fs::exists(whole, absent)          ? NamedPort::Found::OtherFile
                                                                 : NamedPort::Found::Nothing};
}

bool mayReadAndWrite(const NamedPort& port) {
    return ::access(port.path.c_str(), R_OK | W_OK) == 0;
}

std::size_t unsentBytesOf(PortHandle port) {
    int queued = 0;
    return ::ioctl(port, TIOCOUTQ, &queued) == 0 ? static_cast<std::size_t>(queued) : 0;
}

bool hasHungUp(PortHandle port) {
    pollfd watched{port, 0, 0};
    return ::poll(&watched, 1, 0) > 0 && (watched.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
}

} // namespace dl
