#include "tests/support/slow_tclab.h"

#include "core/base/text.h"

#include <QString>

#include <utility>

namespace dl::test {
namespace {

std::string printedByBoard(double value) {
    return QString::number(value, 'f', 2).toStdString() + "\r\n";
}

} // namespace

std::vector<std::string> SlowTclab::commands() const {
    const std::scoped_lock lock(mutex_);
    return commands_;
}

void SlowTclab::serve(const std::stop_token& stop) {
    std::string unread;
    std::string command;
    while (!stop.stop_requested()) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        unread += terminal_.read(0);
        if (!watch_.isOpen()) {
            unread.clear();
        } else if (unread.starts_with('\n')) {
            carryOut(std::exchange(command, {}));
        } else {
            command += unread.substr(0, 1);
        }
        unread.erase(0, 1);
    }
}

void SlowTclab::carryOut(const std::string& command) {
    if (deaf || (options_.loses && options_.loses(command))) {
        return;
    }
    {
        const std::scoped_lock lock(mutex_);
        commands_.push_back(command);
    }
    const std::string reply = replyTo(command);
    terminal_.write(options_.garbles ? options_.garbles(command, reply) : reply);
    if (options_.firstFirmware && temperature >= 100) {
        heater1 = 0;
        heater2 = 0;
        terminal_.write("High Temp 1 (>100C): \r\n" + printedByBoard(temperature));
    }
}

std::string SlowTclab::replyTo(const std::string& command) {
    const std::vector<std::string> words = split(command, " ");
    if (words.size() == 2) {
        std::atomic<double>* setting = words[0] == "Q1"                              ? &heater1
                                       : words[0] == "Q2"                            ? &heater2
                                       : words[0] == "P1" && !options_.firstFirmware ? &powerLimit
                                                                                     : nullptr;
        return setting != nullptr ? printedByBoard(*setting = parseNumber(words[1]).value_or(0)) : "";
    }
    if (command == "T1" || command == "T2") {
        return printedByBoard(command == "T1" ? temperature.load() : kSecondTemperature);
    }
    if (command == "VER") {
        return options_.firstFirmware ? "TCLab Firmware Version 1.01\r\n"
                                      : "TCLab Firmware 2.0.1 Arduino Leonardo/Micro\r\n";
    }
    if (command == "X") {
        heater1 = 0;
        heater2 = 0;
        return "Stop\r\n";
    }
    return {};
}

} // namespace dl::test
