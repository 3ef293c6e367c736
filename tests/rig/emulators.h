// An export as bare firmware, under simavr or QEMU.
#pragma once

#include "tests/rig/workshop.h"

namespace dl::test {

struct BoardFigures {
    Footprint taken;           ///< its work is that of the longest step
    double meanWork;           ///< in cycles on an AVR, and else in instructions
    double differenceFromHost; ///< as a share of the input's range

    /// The counts are fitted to the compilers of Debian 12. Others get an allowance.
    bool isWithin(const Footprint& counted) const {
        constexpr double kAllowance = __GNUC__ == 12 ? 1 : 1.15;
        return taken.fitsIn(
            {kAllowance * counted.ram, kAllowance * counted.flash, kAllowance * counted.work});
    }
};

/// Links it for the board that it was cut for, and repeats its replay there.
BoardFigures runOnItsBoard(const CompiledController& controller);

/// Builds the sketch in that folder of the workshop. Returns the command of boards/simavr_heater.c that runs
/// it behind the board's bootloader, up to the seconds.
QString buildSketchForEmulator(const Workshop& workshop, const QString& sketch, const Board& board);

} // namespace dl::test
