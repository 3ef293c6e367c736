#include "core/export/board.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace dl {
namespace {

// Upper bounds on what the tests measure with GCC, under simavr and QEMU.
constexpr Processor kAvr{"cycles", 135, 1, 1, 1200, 400, 190, true};
constexpr Processor kCortexM0{"instructions", 88, 1.4, 0.8, 6000, 6500, 400};
constexpr Processor kCortexM4{"instructions", 2.6, 1.5, 1, 1100, 4500, 400};

constexpr double kKilobyte = 1024;
constexpr double kMostBytes = 1e9;

// An AVR reads tables only from its first 64 KB.
constexpr std::array kBoards{
    Board{"uno", "Arduino Uno", &kAvr, 16, {1024, 16 * kKilobyte, 320'000}, 2048, 32'256},
    Board{"mega", "Arduino Mega", &kAvr, 16, {4096, 48 * kKilobyte, 320'000}, 8192, 64 * kKilobyte},
    Board{
        "cortex-m0+", "Cortex-M0+", &kCortexM0, 48, {8192, 48 * kKilobyte, 500'000}, kMostBytes, kMostBytes},
    Board{"cortex-m4",
          "Cortex-M4",
          &kCortexM4,
          64,
          {16 * kKilobyte, 96 * kKilobyte, 20'000},
          kMostBytes,
          kMostBytes},
    Board{"esp32",
          "ESP32",
          &kCortexM4,
          160,
          {32 * kKilobyte, 128 * kKilobyte, 60'000},
          320 * kKilobyte,
          4096 * kKilobyte,
          false},
    Board{"computer", "Computer", &kCortexM4, 0, {kMostBytes, kMostBytes, INFINITY}, kMostBytes, kMostBytes}};

const Board& boardWith(std::optional<double> ram, std::optional<double> flash) {
    const auto* found = std::ranges::find_if(kBoards, [&](const Board& board) {
        return ram && *ram <= board.wholeRam && flash.value_or(0) <= board.wholeFlash &&
               board.processor->isAvr;
    });
    return found != kBoards.end() ? *found : usualBoard();
}

} // namespace

std::span<const Board> boards() {
    return kBoards;
}

const Board& usualBoard() {
    return boardNamed("cortex-m4");
}

const Board& boardNamed(std::string_view name) {
    const auto* found = std::ranges::find(kBoards, name, &Board::name);
    if (found == kBoards.end()) {
        std::vector<std::string> names;
        std::ranges::transform(kBoards, std::back_inserter(names),
                               [](const Board& board) { return std::string(board.name); });
        throw InputError("There is no board " + inQuotes(name) + ". Choose one of " + join(names, ", ") +
                         ".");
    }
    return *found;
}

std::optional<double> Budget::secondsFor(double work) const {
    return board->megahertz > 0
               ? std::optional(work * board->processor->cyclesOfWork / (1e6 * board->megahertz))
               : std::nullopt;
}

Budget budgetFor(const BudgetChoice& choice, std::size_t sensors, double periodSeconds) {
    // The rest is for reading the sensors, and for reporting.
    constexpr double kShareOfPeriod = 0.6;
    const Board& board = choice.board != nullptr ? *choice.board : boardWith(choice.ram, choice.flash);
    const double scale = board.processor->isAvr ? 1 : static_cast<double>(sensors);
    const auto roomOf = [&](std::optional<double> given, double usual, double whole, const char* memory) {
        if (given > whole) {
            throw InputError("The " + std::string(board.title) + " has no more than " + groupedDigits(whole) +
                             " bytes of " + memory + " for a controller, not " + groupedDigits(*given) + ".");
        }
        return given.value_or(std::min(scale * usual, whole));
    };
    Budget budget{&board,
                  {roomOf(choice.ram, board.room.ram, board.wholeRam, "RAM"),
                   roomOf(choice.flash, board.room.flash, board.wholeFlash, "flash"),
                   scale * scale * board.room.work}};
    if (const std::optional<double> each = budget.secondsFor(1);
        each && choice.board != nullptr && periodSeconds > 0) {
        budget.room.work = std::min(budget.room.work, kShareOfPeriod * periodSeconds / *each);
    }
    return budget;
}

double byteCount(std::string_view flag, std::string_view text) {
    const double bytes = parseNumber(text).value_or(0);
    if (bytes < 1 || bytes > kMostBytes || bytes != std::floor(bytes)) {
        throw InputError(std::string(flag) + " is " + inQuotes(text) +
                         ", but must be a whole number of bytes from 1 to " + groupedDigits(kMostBytes) +
                         ".");
    }
    return bytes;
}

std::string groupedDigits(double count) {
    std::string digits = std::to_string(std::llround(count));
    for (auto place = std::ssize(digits) - 3; place > 0; place -= 3) {
        digits.insert(place, 1, ',');
    }
    return digits;
}

} // namespace dl
