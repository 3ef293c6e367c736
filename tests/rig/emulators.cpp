#include "tests/rig/emulators.h"

#include "core/base/text.h"
#include "core/control/export/c_text.h"
#include "tests/support/scenarios.h"

namespace dl::test {
namespace {

/// Returns the bytes of flash that it takes.
std::size_t writeReplay(const Replay& replay, const std::filesystem::path& file) {
    const std::size_t columns = replay.rows.at(0).size();
    std::string text = "static const unsigned char memory_on_host[] REPLAYED = {";
    for (const unsigned char byte : replay.memory) {
        text += std::to_string(byte) + ",";
    }
    text += "};\nstatic const float rows[][" + std::to_string(columns) + "] REPLAYED = {\n";
    for (const std::vector<double>& row : replay.rows) {
        text += "{";
        for (const double value : row) {
            text += (std::isnan(value) ? "NAN" : cFloat(value)) + ",";
        }
        text += "},\n";
    }
    writeText(file, text + "};\n");
    return replay.memory.size() + sizeof(float) * columns * replay.rows.size();
}

/// It is built from its file in boards/ on the first call.
QString simavrProgram(const QString& name) {
    static const Workshop workshop;
    workshop.shell(
        QString("[ -x %1 ] || gcc -O1 -I/usr/include/simavr \"$TOP/tests/rig/boards/%1.c\" -lsimavr -o %1")
            .arg(name));
    return workshop.path(name.toStdString()).c_str();
}

QString avrChipOf(const Board& board) {
    return board.name == "uno" ? "atmega328p" : "atmega2560";
}

struct Toolchain {
    QString compiler;
    QString size;
    QString emulator;
};

Toolchain toolchainOf(const Board& board) {
    if (board.processor->isAvr) {
        const QString mcu = avrChipOf(board);
        return {"avr-gcc -mmcu=" + mcu + " -Os \"$TOP/tests/rig/boards/avr.c\"", "avr-size",
                simavrProgram("simavr_replay") + " " + mcu + " unit.elf"};
    }
    // QEMU's Cortex-M4 runs the instructions of an M0+ as they are.
    const QString core = board.name == "cortex-m0+" ? "-mcpu=cortex-m0plus"
                                                    : "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16";
    return {
        "arm-none-eabi-gcc -mthumb -O2 " + core +
            " --specs=nano.specs -nostartfiles -Wl,--gc-sections -T \"$TOP/tests/rig/boards/cortex_m4.ld\" "
            "\"$TOP/tests/rig/boards/cortex_m4.c\"",
        "arm-none-eabi-size",
        "qemu-system-arm -M mps2-an386 -display none -serial none -monitor none -nic none -semihosting "
        "-icount shift=0 -kernel unit.elf 2>&1"};
}

std::vector<double> lastNumbers(const Workshop& workshop, const QString& command, std::size_t count) {
    const QString printed = workshop.shell(command + " | tail -1");
    std::vector<double> numbers;
    for (const QString& word : printed.simplified().split(' ').mid(0, static_cast<qsizetype>(count))) {
        if (const std::optional<double> number = parseNumber(word.toStdString())) {
            numbers.push_back(*number);
        }
    }
    if (numbers.size() != count) {
        throw std::runtime_error((command + " printed: " + printed).toStdString());
    }
    return numbers;
}

} // namespace

BoardFigures runOnItsBoard(const CompiledController& controller) {
    const Workshop& workshop = controller.workshop();
    const Toolchain tools = toolchainOf(*controller.plan().budget.board);
    const auto replayed = static_cast<double>(writeReplay(controller.replay(), workshop.path("replay.inc")));
    workshop.shell(tools.compiler + " -std=c99 -pedantic -Wall -Wextra -Werror -I. unit.c -lm -o unit.elf");
    const std::vector<double> sizes = lastNumbers(workshop, tools.size + " unit.elf", 3);
    const std::vector<double> run = lastNumbers(workshop, tools.emulator, 4);
    return {{sizes[1] + sizes[2] + run[2], sizes[0] + sizes[1] - replayed, run[1]}, run[0], run[3] / 1e6};
}

QString buildSketchForEmulator(const Workshop& workshop, const QString& sketch, const Board& board) {
    workshop.shell("sh -e \"$TOP/tests/rig/boards/build_sketch.sh\" " + sketch + " " + avrChipOf(board) +
                   (board.name == "uno" ? " standard" : " mega"));
    const QString bootloader =
        board.name == "uno" ? "optiboot/optiboot_atmega328.hex" : "stk500v2/stk500boot_v2_mega2560.hex";
    return simavrProgram("simavr_heater") + " " + avrChipOf(board) +
           " /usr/share/arduino/hardware/arduino/avr/bootloaders/" + bootloader + " " +
           workshop.path("sketch.elf").c_str();
}

} // namespace dl::test
