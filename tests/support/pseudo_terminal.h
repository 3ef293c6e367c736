// The device's end of a serial port that exists only in this computer.
#pragma once

#include <string>

namespace dl::test {

class PseudoTerminal {
public:
    /// Throws std::system_error.
    PseudoTerminal();
    PseudoTerminal(const PseudoTerminal&) = delete;
    PseudoTerminal& operator=(const PseudoTerminal&) = delete;
    /// To the other end, this is a pulled cable.
    ~PseudoTerminal();

    /// The port for the other end to open.
    const std::string& path() const { return path_; }

    /// What waits, or what comes first within so many seconds.
    std::string read(double patience) const;
    /// As on a wire, what nobody takes is lost: it returns whether all was taken.
    bool write(std::string_view bytes) const;

private:
    int device_ = -1;
    int port_ = -1; ///< held open, so that the line stays raw and alive between users
    std::string path_;
};

} // namespace dl::test
