#include "core/platform/sockets.h"

// Windows has the same calls, in other headers.
#ifdef _WIN32
#include <ws2tcpip.h>
#else
#include <netdb.h>
#include <sys/socket.h>
#endif

#include <array>

namespace dl::platform {

std::string peerAddressOf(int socket) {
    sockaddr_storage peer{};
    auto* address = reinterpret_cast<sockaddr*>(&peer);
    socklen_t size = sizeof peer;
    std::array<char, NI_MAXHOST> digits{};
    const bool found =
        ::getpeername(socket, address, &size) == 0 &&
        ::getnameinfo(address, size, digits.data(), digits.size(), nullptr, 0, NI_NUMERICHOST) == 0;
    return found ? digits.data() : "";
}

void dropUnsentOnClosing(int socket) {
    const linger none{1, 0};
    ::setsockopt(socket, SOL_SOCKET, SO_LINGER, reinterpret_cast<const char*>(&none), sizeof none);
}

} // namespace dl::platform
