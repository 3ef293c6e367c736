// A Modbus TCP server on loopback, written from the protocol and not on the library that the program uses.
#pragma once

#include "core/rig/demo_device.h"

#include <atomic>
#include <thread>
#include <vector>

namespace dl::test {

/// A heater that takes one step for each input that is written, so that a slow machine gives the same record.
///
/// holding 10: the power, as a float with its high word first    input 3: the temperature, in hundredths
/// holding 20: for a heartbeat                                   input 4: -70000, as 32 bits with the low
/// word first
class ModbusPlc {
public:
    enum class Manner {
        Prompt,
        LateOnce,     ///< takes kLateSeconds over the next write, and is then prompt
        HoldsAWrite,  ///< and all that follows on that connection, but is prompt on the next
        Silent,       ///< from the next read on
        Refusing,     ///< with exception 4
        HangsUpOnce,  ///< and takes the next connection
        Gone,         ///< hangs up on every connection
        KeepsOldPower ///< and acknowledges the write all the same
    };
    static constexpr double kLateSeconds = 1.5;

    ModbusPlc();
    ~ModbusPlc();

    std::string address() const { return "127.0.0.1:" + std::to_string(port_); }

    std::atomic<Manner> manner = Manner::Prompt;
    std::atomic<double> power = 33;
    std::atomic<double> temperature = 0;
    std::atomic<int> heartbeat = 0;
    std::atomic<int> unit = -1; ///< of the latest request
    std::atomic<std::size_t> connections = 0;
    std::atomic<std::size_t> reads = 0;
    std::atomic<std::size_t> writes = 0;

private:
    using Bytes = std::vector<std::uint8_t>;

    void serve(const std::stop_token& stop);
    /// False to hang up.
    bool answer(int connection);
    Bytes replyTo(const Bytes& request);

    bool holding_ = false; ///< on the present connection
    bool silent_ = false;
    int listener_;
    int port_ = 0;
    DemoHeater heater_;
    std::jthread thread_;
};

} // namespace dl::test
