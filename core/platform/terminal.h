// What the operating system knows of terminals and serial ports, and Qt does not tell.
#pragma once

#include <cstddef>
#include <filesystem>

namespace dl {

bool standardInputIsTerminal();
bool mayReadAndWrite(const std::filesystem::path& device);
/// The bytes that were written to an open port and have not left yet. 0 where its driver does not say.
std::size_t unsentBytesOf(int descriptor);
/// Whether the other end of an open port is gone for good, as when its cable was pulled.
bool hasHungUp(int descriptor);

} // namespace dl
