// Any bytes must give a sound table or an InputError, and any sound table a valid record or an InputError.
#include "core/base/error.h"
#include "core/data/import.h"
#include "core/table/encoding.h"
#include "core/table/text/text_reader.h"

#include <cstdint>
#include <cstdlib>

namespace {

void require(bool condition) {
    if (!condition) {
        std::abort();
    }
}

void requireUtf8(const std::string& text) {
    require(dl::table::repairedUtf8(text) == text);
}

void requireSound(const dl::Table& table) {
    require(!table.columns.empty());
    const std::size_t rows = table.columns.front().values.size();
    for (const dl::Column& column : table.columns) {
        require(!column.name.empty() && column.values.size() == rows);
        require(std::ranges::none_of(column.values, [](double value) { return std::isinf(value); }));
        requireUtf8(column.name + ' ' + column.unit + ' ' + column.fault);
    }
    std::ranges::for_each(table.warnings, requireUtf8);
    require(std::ranges::is_sorted(table.breaks) && (table.breaks.empty() || table.breaks.back() < rows));
    require(!table.sampleTime || (std::isfinite(*table.sampleTime) && *table.sampleTime > 0));
}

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
                   .dateOrder = static_cast<dl::DateOrder>(choose(bits, 3)),
                   .skipLines = choose(bits, 3)};
        importing = {.firstRow = 1 + choose(bits, 2),
                     .resample = 0.5 * choose(bits, 2),
                     .every = 1 + choose(bits, 2),
                     .lags = choose(bits, 3),
                     .velocity = choose(bits, 2) == 1,
                     .maxSamples = dl::kMinSamples};
    }
    try {
        dl::Progress progress;
        const dl::Table table = dl::table::readText(std::move(bytes), reading, progress);
        requireSound(table);
        const dl::TrainingData record = dl::importData({&table, 1}, importing, progress);
        require(record.sampleRows().size() <= importing.maxSamples);
        std::ranges::for_each(record.notes, requireUtf8);
    } catch (const dl::InputError& error) {
        requireUtf8(error.what());
    }
    return 0;
}
