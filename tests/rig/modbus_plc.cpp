#include "tests/rig/modbus_plc.h"

#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bit>
#include <map>

namespace dl::test {
namespace {

bool isReadable(int socket) {
    pollfd watched{socket, POLLIN, 0};
    return ::poll(&watched, 1, 20) > 0;
}

} // namespace

ModbusPlc::ModbusPlc() : listener_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    sockaddr_in place{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof place;
    auto* generic = reinterpret_cast<sockaddr*>(&place);
    if (::bind(listener_, generic, size) != 0 || ::listen(listener_, 64) != 0 ||
        ::getsockname(listener_, generic, &size) != 0) {
        throw std::runtime_error("Cannot listen on loopback");
    }
    port_ = ntohs(place.sin_port);
    temperature = heater_.read();
    thread_ = std::jthread([this](const std::stop_token& stop) { serve(stop); });
}

ModbusPlc::~ModbusPlc() {
    thread_ = {};
    ::close(listener_);
}

void ModbusPlc::serve(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
        if (isReadable(listener_)) {
            const int connection = ::accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
            ++connections;
            holding_ = false;
            while (!stop.stop_requested() && (!isReadable(connection) || answer(connection))) {
            }
            ::close(connection);
        }
    }
}

bool ModbusPlc::answer(int connection) {
    // The transaction, the protocol, the length and the unit.
    Bytes frame(7);
    if (::recv(connection, frame.data(), frame.size(), MSG_WAITALL) != std::ssize(frame)) {
        return false;
    }
    Bytes request(frame[5] - 1);
    ::recv(connection, request.data(), request.size(), MSG_WAITALL);
    unit = frame[6];
    const Manner now = manner;
    if (now == Manner::HoldsAWrite && request[0] > 4) {
        holding_ = true;
        manner = Manner::Prompt;
    }
    silent_ = now == Manner::Silent && (silent_ || request[0] <= 4);
    if (holding_ || silent_) {
        return true;
    }
    const bool late = now == Manner::LateOnce && request[0] > 4;
    if (late || now == Manner::HangsUpOnce) {
        manner = Manner::Prompt;
    }
    if (now == Manner::HangsUpOnce || now == Manner::Gone) {
        return false;
    }
    std::this_thread::sleep_for(std::chrono::duration<double>(late ? kLateSeconds : 0));
    const Bytes reply =
        now == Manner::Refusing ? Bytes{static_cast<std::uint8_t>(request[0] | 0x80U), 4} : replyTo(request);
    frame[5] = reply.size() + 1;
    std::ranges::copy(reply, std::back_inserter(frame));
    return ::send(connection, frame.data(), frame.size(), MSG_NOSIGNAL) > 0;
}

ModbusPlc::Bytes ModbusPlc::replyTo(const Bytes& request) {
    enum Function : std::uint8_t { ReadHolding = 3, ReadInput = 4, WriteOne = 6, WriteSeveral = 16 };
    const auto word = [&](std::size_t at) -> std::uint32_t {
        return request.at(at) * 256U + request.at(at + 1);
    };
    const std::uint8_t function = request[0];
    Bytes illegalAddress{static_cast<std::uint8_t>(function | 0x80U), 2};
    if (function == WriteOne || function == WriteSeveral) {
        ++writes;
        if (function == WriteOne && word(1) == 20) {
            heartbeat = static_cast<int>(word(3));
        } else if (function != WriteSeveral || word(1) != 10 || word(3) != 2) {
            return illegalAddress;
        } else if (manner != Manner::KeepsOldPower) {
            power = std::bit_cast<float>(word(6) << 16U | word(8));
            heater_.advance(power);
            temperature = heater_.read();
        }
        return {request.begin(), request.begin() + 5};
    }
    ++reads;
    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(power));
    using Registers = std::map<std::uint32_t, std::uint32_t>;
    const Registers table = function == ReadHolding
                                ? Registers{{10, bits >> 16U}, {11, bits}, {20, heartbeat.load()}}
                                : Registers{{3, std::lround(100 * temperature)}, {4, 0xEE90}, {5, 0xFFFE}};
    Bytes reply{function, static_cast<std::uint8_t>(2 * word(3))};
    for (std::uint32_t address = word(1); address < word(1) + word(3); ++address) {
        if (!table.contains(address)) {
            return illegalAddress;
        }
        reply.push_back(table.at(address) >> 8U);
        reply.push_back(table.at(address));
    }
    return reply;
}

} // namespace dl::test
