// An export as bare firmware, under simavr or QEMU.
#pragma once

#include "tests/rig/workshop.h"

namespace dl::test {

struct BoardFigures {
    Footprint taken;           ///< its work is that of the longest step
    double meanWork;           ///< in cycles on an AVR, and else in instructions
    double differenceFromHost; ///< as a share of the input's range
};

/// Links it for the board that it was cut for, and repeats its replay there.
BoardFigures runOnItsBoard(const CompiledController& controller);

/// The program of boards/avr_emulator.c, which is built on the first call.
QString avrEmulator();

} // namespace dl::test
