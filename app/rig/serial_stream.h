// A serial port for one thread, which must be a QThread, and the ports that there are.
#pragma once

#include "core/rig/link.h"

namespace dl {

/// Throws an InputError that names the cause and the remedy.
std::unique_ptr<ByteStream> openSerialPort(const std::string& path, int baud);

struct FoundPort {
    std::string path;
    std::string description;
};

/// Opens none of them. Those on USB come first.
std::vector<FoundPort> findSerialPorts();

} // namespace dl
