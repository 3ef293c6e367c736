// What must hold for any bytes: a sound table or an InputError, and then a valid record or an InputError.
#pragma once

#include "core/base/error.h"
#include "core/import/import.h"
#include "core/import/table/encoding.h"
#include "core/import/table/formats.h"

#include <algorithm>
#include <cmath>

namespace dl::test {

enum class Reading { Refused, TableOnly, Imported };

inline void requireThat(bool condition, const char* what) {
    if (!condition) {
        throw std::logic_error(what);
    }
}

inline void requireUtf8(const std::string& text) {
    requireThat(table::repairedUtf8(text) == text, "A text is not UTF-8.");
}

inline void requireSound(const Table& table) {
    requireThat(!table.columns.empty(), "There is no column.");
    const std::size_t rows = table.columns.front().values.size();
    const bool isGrid = table.format.starts_with("Text") || table.format.starts_with("Excel");
    for (const Column& column : table.columns) {
        requireThat(!column.name.empty(), "A column has no name.");
        requireThat(!isGrid || column.values.size() == rows, "Columns differ in length.");
        requireThat(!column.clock || table.columns.at(*column.clock).values.size() == column.values.size(),
                    "A signal does not fit its clock.");
        requireThat(std::ranges::none_of(column.values, [](double value) { return std::isinf(value); }),
                    "A value is infinite.");
        requireUtf8(column.name + ' ' + column.unit + ' ' + column.fault);
    }
    std::ranges::for_each(table.warnings, requireUtf8);
    requireThat(std::ranges::is_sorted(table.breaks) && (table.breaks.empty() || table.breaks.back() < rows),
                "The breaks are out of place.");
    requireThat(!table.sampleTime || (std::isfinite(*table.sampleTime) && *table.sampleTime > 0),
                "The sample time is not positive.");
}

/// Throws std::logic_error where the above does not hold.
inline Reading readSoundly(std::string bytes, const ReadOptions& reading = {},
                           const ImportOptions& importing = {}) {
    Reading reached = Reading::Refused;
    try {
        Progress progress;
        const Table table = table::readContents(std::move(bytes), reading, progress);
        requireSound(table);
        reached = Reading::TableOnly;
        const TrainingData record = importData({&table, 1}, importing, progress);
        requireThat(record.sampleRows().size() <= importing.maxSamples, "There are too many samples.");
        std::ranges::for_each(record.notes, requireUtf8);
        reached = Reading::Imported;
    } catch (const InputError& error) {
        requireUtf8(error.what());
    }
    return reached;
}

} // namespace dl::test
