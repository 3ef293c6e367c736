#include "core/platform/terminal.h"

#include "core/platform/windows/system.h"

#include <array>
#include <cstring>

namespace dl {

bool standardInputIsTerminal() {
    DWORD mode = 0;
    return ::GetConsoleMode(::GetStdHandle(STD_INPUT_HANDLE), &mode) != 0;
}

NamedPort serialPortNamed(const std::string& name) {
    // Ports above COM9 open only under this prefix.
    const std::string prefix = R"(\\.\)";
    const std::string bare = name.substr(name.starts_with(prefix) ? prefix.size() : 0);
    std::array<wchar_t, 1024> device{};
    // A drive is a device too.
    if (!bare.empty() && !bare.ends_with(':') &&
        ::QueryDosDeviceW(platform::utf16From(bare).c_str(), device.data(), device.size()) != 0) {
        return {prefix + bare, NamedPort::Found::Device};
    }
    const bool exists = ::GetFileAttributesW(platform::utf16From(name).c_str()) != INVALID_FILE_ATTRIBUTES;
    const bool isPortName = bare.size() > 3 && ::_strnicmp(bare.c_str(), "COM", 3) == 0 &&
                            bare.find_first_not_of("0123456789", 3) == std::string::npos;
    return {name, exists && !isPortName ? NamedPort::Found::OtherFile : NamedPort::Found::Nothing};
}

bool mayReadAndWrite(const NamedPort& /*port*/) {
    return true;
}

std::size_t unsentBytesOf(PortHandle port) {
    COMSTAT state{};
    return ::ClearCommError(port, nullptr, &state) != 0 ? state.cbOutQue : 0;
}

bool hasHungUp(PortHandle port) {
    DWORD faults = 0;
    return ::ClearCommError(port, &faults, nullptr) == 0;
}

} // namespace dl
