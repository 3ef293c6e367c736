// What the operating system knows of terminals and serial ports, and Qt does not tell.
#pragma once

#include <cstddef>
#include <string>

namespace dl {

#ifdef _WIN32
using PortHandle = void*;
#else
using PortHandle = int;
#endif

struct NamedPort {
    enum class Found { Device, OtherFile, Nothing };

    std::string path; ///< as the system wants it
    Found found;
};

bool standardInputIsTerminal();
/// What a user means by ttyACM0, COM3 or a path. It is not opened.
NamedPort serialPortNamed(const std::string& name);
/// Whether a refusal to open it must then mean that it is in use.
bool mayReadAndWrite(const NamedPort& port);
/// The bytes that were written to an open port and have not left yet. 0 where its driver does not say.
std::size_t unsentBytesOf(PortHandle port);
/// Whether the other end of an open port is gone for good, as when its cable was pulled.
bool hasHungUp(PortHandle port);

} // namespace dl
