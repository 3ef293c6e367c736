#include "app/rig/serial_stream.h"

#include "core/base/error.h"
#include "core/platform/terminal.h"

#include <QFile>
#include <QSerialPort>
#include <QSerialPortInfo>

#include <thread>

namespace dl {
namespace {

class SerialStream final : public ByteStream {
public:
    SerialStream(const std::string& path, int baud) {
        const NamedPort named = serialPortNamed(path);
        if (named.found != NamedPort::Found::Device) {
            throw InputError("Cannot open the port " + path + ": " +
                             (named.found == NamedPort::Found::OtherFile
                                  ? "it is not a serial device."
                                  : "there is none of that name. Is the cable plugged in?"));
        }
        port_.setPortName(QFile::decodeName(named.path.c_str()));
        port_.setBaudRate(baud);
        if (!port_.open(QIODevice::ReadWrite)) {
            throw InputError("Cannot open the port " + path + ": " + refusalOf(named));
        }
        // A Leonardo sends nothing without it. A pseudo-terminal has no such line, which does no harm.
        port_.setDataTerminalReady(true);
        port_.clearError();
    }

    std::string read(double patience) override {
        constexpr qsizetype kMostAtOnce = 1 << 16;
        bool more = port_.waitForReadyRead(
            port_.bytesAvailable() > 0 ? 0 : static_cast<int>(std::ceil(1000 * patience)));
        while (more && port_.bytesAvailable() < kMostAtOnce) {
            more = port_.waitForReadyRead(0);
        }
        // The last words of a device are passed on before its loss is.
        if (port_.bytesAvailable() == 0) {
            requireAlive();
        }
        return port_.readAll().toStdString();
    }

    void write(std::string_view bytes) override {
        requireAlive();
        port_.write(bytes.data(), std::ssize(bytes));
        port_.flush();
        requireAlive();
    }

    bool drain() override {
        // Closing puts the old baud rate back at once, whatever is still to be sent.
        constexpr std::chrono::milliseconds kPause{10};
        for (int pause = 0; pause < 30; ++pause) {
            port_.flush();
            requireAlive();
            const bool gone = port_.bytesToWrite() == 0 && unsentBytesOf(port_.handle()) == 0;
            std::this_thread::sleep_for(kPause);
            if (gone) {
                return true;
            }
        }
        return false;
    }

private:
    std::string refusalOf(const NamedPort& named) const {
        if (port_.error() != QSerialPort::PermissionError) {
            return port_.errorString().toStdString() + ". Check that it is a serial port, and the baud rate.";
        }
        // Qt has one error for both.
        return mayReadAndWrite(named)
                   ? "it is in use. Close the other program, such as a serial monitor."
                   : "you have no rights to it. Join its group (on Debian: sudo adduser $USER dialout), and "
                     "log in again.";
    }

    void requireAlive() {
        // A port that has hung up reads as empty, which Qt 6.4 calls an error and Qt 6.8 does not.
        if ((port_.error() != QSerialPort::NoError && port_.error() != QSerialPort::TimeoutError) ||
            hasHungUp(port_.handle())) {
            throw LinkLost("The port was disconnected, or takes no more input. Check the cable.");
        }
    }

    QSerialPort port_;
};

} // namespace

std::unique_ptr<ByteStream> openSerialPort(const std::string& path, int baud) {
    return std::make_unique<SerialStream>(path, baud);
}

std::vector<FoundPort> findSerialPorts() {
    QList<QSerialPortInfo> ports = QSerialPortInfo::availablePorts();
    std::stable_partition(ports.begin(), ports.end(),
                          [](const QSerialPortInfo& port) { return port.hasVendorIdentifier(); });
    std::vector<FoundPort> found;
    for (const QSerialPortInfo& port : ports) {
        found.push_back({port.systemLocation().toStdString(), port.description().toStdString()});
    }
    return found;
}

} // namespace dl
