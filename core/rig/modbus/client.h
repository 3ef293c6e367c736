// One TCP connection to a Modbus server, on libmodbus.
#pragma once

#include "core/rig/link.h"
#include "core/rig/modbus/register.h"

namespace dl::modbus {

struct ServerAddress {
    std::string host;
    std::string port = "502";
    int unit = 1;
};

/// HOST, HOST:PORT or [IPv6]:PORT, and then /UNIT if need be. Throws InputError.
ServerAddress parseServerAddress(std::string_view text);

/// A call that fails throws LinkLost: with the cause Silence for a timeout, Fault for a refusal or a reply
/// that makes no sense, and Disconnected for the rest.
class Client {
public:
    /// `timeout` is for connecting and for each reply, in seconds.
    Client(const ServerAddress& server, double timeout);
    ~Client();

    /// The server's, in digits. Empty if the connection is gone.
    std::string hostAddress() const;
    void setTimeout(double seconds);
    Words read(const Register& place);
    void write(const Register& place, Words words);
    /// Whether the last call got the late reply to an earlier one. Its own is then still to come.
    bool isOutOfStep() const { return outOfStep_; }
    /// Waits for that reply, and drops it.
    void skipReply();

private:
    struct Context;

    void require(int result, const char* action, const Register* place);

    std::unique_ptr<Context> context_;
    double timeout_ = 0;
    bool outOfStep_ = false;
    bool timedOut_ = false; ///< the last call
};

} // namespace dl::modbus
