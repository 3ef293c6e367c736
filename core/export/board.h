// The boards that a controller can be cut for, and the room that it gets on each.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace dl {

/// What a controller takes, or may take.
struct Footprint {
    double ram = 0;   ///< in bytes, with the stack
    double flash = 0; ///< in bytes, with the library's arithmetic
    double work = 0;  ///< of the longest step, in the processor's unit

    bool fitsIn(const Footprint& room) const {
        return ram <= room.ram && flash <= room.flash && work <= room.work;
    }
};

struct Processor {
    std::string_view workUnit;
    double workOfOperation; ///< one sum, product or comparison of floats, with its loads
    double cyclesOfWork;
    double codeScale;       ///< the size of its code, as a multiple of an AVR's
    double arithmeticBytes; ///< of the library's float routines
    double sineBytes;
    double stackBytes; ///< for calls, without the arrays
    bool isAvr = false;
};

struct Board {
    std::string_view name; ///< on the command line
    std::string_view title;
    const Processor* processor;
    double megahertz; ///< 0 where that is not known
    Footprint room;   ///< what a controller gets unless the user says otherwise
    double wholeRam;
    double wholeFlash;   ///< that tables can lie in
    bool isTried = true; ///< whether the tests compile for it and run the result
};

std::span<const Board> boards();
const Board& usualBoard();
/// Throws InputError.
const Board& boardNamed(std::string_view name);

/// What the user has said of the room.
struct BudgetChoice {
    const Board* board = nullptr;
    std::optional<double> ram;
    std::optional<double> flash;
    bool forSketch = false; ///< whose readings and reports take their share of each period
};

struct Budget {
    const Board* board;
    Footprint room;

    /// Nothing where the clock is not known.
    std::optional<double> secondsFor(double work) const;
};

/// Without a board, the RAM tells which is meant. A named board's step must also fit the period, which is 0
/// where there is none. Throws InputError for more room than the board has.
Budget budgetFor(const BudgetChoice& choice, std::size_t sensors, double periodSeconds);

/// The value of a flag such as --ram. Throws InputError.
double byteCount(std::string_view flag, std::string_view text);

/// "16,384"
std::string groupedDigits(double count);

} // namespace dl
