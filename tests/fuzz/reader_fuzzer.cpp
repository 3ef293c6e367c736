// Feeds any bytes to the readers of every format but MATLAB v7.3, and to the import steps.
#include "tests/fuzz/soundness.h"

#include <cstdint>

namespace {

/// Takes one of `count` choices out of the bits.
unsigned choose(unsigned& bits, unsigned count) {
    const unsigned choice = bits % count;
    bits /= count;
    return choice;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    std::string bytes(data, data + size);
    dl::ReadOptions reading;
    dl::ImportOptions importing;
    // Plain tables run with the defaults. After a leading `!`, three bytes choose the options.
    if (size >= 4 && data[0] == '!') {
        unsigned bits = data[1] | data[2] << 8U | data[3] << 16U;
        bytes.erase(0, 4);
        reading = {.separator = static_cast<dl::Separator>(choose(bits, 5)),
                   .decimal = static_cast<dl::DecimalMark>(choose(bits, 3)),
                   .header = static_cast<dl::HeaderRow>(choose(bits, 3)),
                   .encoding = static_cast<dl::Encoding>(choose(bits, 8)),
                   .dateOrder = static_cast<dl::DateOrder>(choose(bits, 4)),
                   .skipLines = choose(bits, 3)};
        importing = {.firstRow = 1 + choose(bits, 2),
                     .resample = 0.5 * choose(bits, 2),
                     .every = 1 + choose(bits, 2),
                     .lags = choose(bits, 3),
                     .velocity = choose(bits, 2) == 1,
                     .maxSamples = dl::kMinSamples};
    }
    dl::test::readSoundly(std::move(bytes), reading, importing);
    return 0;
}
