#include "core/rig/modbus/client.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/platform/sockets.h"

#include <modbus.h>

#include <cerrno>

namespace dl::modbus {

ServerAddress parseServerAddress(std::string_view text) {
    const auto wholeNumber = [&](std::string_view part, Interval range, const char* rule) {
        const double number = parseNumber(part).value_or(-1);
        if (!range.contains(number) || number != std::floor(number)) {
            throw InputError("In the address " + inQuotes(text) + ", " + rule + ".");
        }
        return static_cast<int>(number);
    };
    ServerAddress server;
    std::string_view rest = text;
    if (const std::size_t slash = rest.rfind('/'); slash != std::string_view::npos) {
        constexpr const char* kRule = "write HOST:PORT, or HOST:PORT/UNIT with a unit from 0 to 247, or 255";
        const std::string_view unit = rest.substr(slash + 1);
        server.unit = wholeNumber(unit, unit == "255" ? Interval{255, 255} : Interval{0, 247}, kRule);
        rest = rest.substr(0, slash);
    }
    if (const std::size_t colon = rest.rfind(':'); colon != std::string_view::npos && !rest.ends_with(']')) {
        server.port = std::to_string(
            wholeNumber(rest.substr(colon + 1), {1, UINT16_MAX}, "the port must be from 1 to 65535"));
        rest = rest.substr(0, colon);
    }
    const bool bracketed = rest.starts_with('[') && rest.ends_with(']');
    server.host = bracketed ? rest.substr(1, rest.size() - 2) : rest;
    constexpr std::size_t kLongestHost = 253;
    if (server.host.empty() || server.host.size() > kLongestHost ||
        server.host.find_first_of(bracketed ? " /" : " /:") != std::string::npos) {
        throw InputError("The address " + inQuotes(text) + " is not of the form HOST:PORT.");
    }
    return server;
}

struct Client::Context {
    modbus_t* handle;

    ~Context() {
        modbus_close(handle);
        modbus_free(handle);
    }
};

Client::Client(const ServerAddress& server, double timeout) : context_(std::make_unique<Context>()) {
    context_->handle = modbus_new_tcp_pi(server.host.c_str(), server.port.c_str());
    setTimeout(timeout);
    // With this, the timeout holds for a whole reply and not for each of its pieces.
    modbus_set_byte_timeout(context_->handle, 0, 0);
    modbus_set_slave(context_->handle, server.unit);
    if (modbus_connect(context_->handle) != 0) {
        // The library tells an unknown host, a refusal and a timeout apart only in some versions.
        throw LinkLost("Cannot connect to a Modbus server at " + inQuotes(server.host) + ", port " +
                       server.port + ". Check the address, the network, and that the server is on.");
    }
}

Client::~Client() {
    // An input that has been given up must not arrive when the network comes back.
    if (timedOut_) {
        platform::dropUnsentOnClosing(modbus_get_socket(context_->handle));
    }
}

std::string Client::hostAddress() const {
    return platform::peerAddressOf(modbus_get_socket(context_->handle));
}

void Client::setTimeout(double seconds) {
    constexpr std::int64_t kMillion = 1'000'000;
    timeout_ = seconds;
    const std::int64_t microseconds = std::max<std::int64_t>(std::llround(seconds * kMillion), 1);
    modbus_set_response_timeout(context_->handle, microseconds / kMillion, microseconds % kMillion);
}

Words Client::read(const Register& place) {
    Words words{};
    const auto readWords =
        place.table == RegisterTable::Holding ? modbus_read_registers : modbus_read_input_registers;
    require(readWords(context_->handle, place.address, place.wordCount(), words.data()), "read", &place);
    return words;
}

void Client::write(const Register& place, Words words) {
    require(place.wordCount() == 1 ? modbus_write_register(context_->handle, place.address, words[0])
                                   : modbus_write_registers(context_->handle, place.address, 2, words.data()),
            "write", &place);
}

void Client::skipReply() {
    std::array<std::uint8_t, MODBUS_TCP_MAX_ADU_LENGTH> reply{};
    require(modbus_receive_confirmation(context_->handle, reply.data()), "answer", nullptr);
}

void Client::require(int result, const char* action, const Register* place) {
    const int fault = errno;
    outOfStep_ = result < 0 && (fault == EMBBADDATA || fault == EMBBADEXC);
    timedOut_ = result < 0 && fault == ETIMEDOUT;
    if (result >= 0) {
        return;
    }
    const std::string request =
        "the request to " + std::string(action) + (place != nullptr ? " " + textOf(*place) : "");
    const std::string cause = modbus_strerror(fault);
    if (timedOut_) {
        throw LinkLost("Timeout: the Modbus server did not answer " + request + " within " +
                           roundedText(timeout_) + " s.",
                       StopCause::Silence);
    }
    if (fault > MODBUS_ENOBASE && fault <= EMBXGTAR) {
        throw LinkLost("The Modbus server refused " + request + " with exception " +
                           std::to_string(fault - MODBUS_ENOBASE) + ": " + cause + ".",
                       StopCause::Fault);
    }
    if (fault > MODBUS_ENOBASE) {
        throw LinkLost("The Modbus server's reply to " + request + " makes no sense: " + cause + ".",
                       StopCause::Fault);
    }
    throw LinkLost("The connection to the Modbus server was lost during " + request + ": " + cause + ".");
}

} // namespace dl::modbus
