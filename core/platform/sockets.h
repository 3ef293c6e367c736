// What a library's open TCP connection needs from the operating system.
#pragma once

#include <string>

namespace dl::platform {

/// In digits, so that it needs no name server. Empty if the connection is gone.
std::string peerAddressOf(int socket);

/// Else the system goes on sending for a minute after the socket has been closed.
void dropUnsentOnClosing(int socket);

} // namespace dl::platform
