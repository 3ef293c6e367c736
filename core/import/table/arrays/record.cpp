#include "core/import/table/arrays/record.h"

#include "core/base/text.h"
#include "core/import/table/limits.h"

#include <cmath>

namespace dl::table {
std::string omission(const std::string& path, const std::string& reason) {
    return inQuotes(path) + " (" + reason + ")";
}

void checkRoomInRecord(const Record& record, std::size_t cells) {
    for (const Column& signal : record.signals) {
        cells += signal.values.size();
    }
    checkTableSize(0, cells);
}

void addSignals(Record& record, const Variable& array, std::size_t rows, TimeIndex time,
                const Column& model) {
    const std::size_t signals = rows == 0 ? 0 : array.numbers.size() / rows;
    const std::string obstacle =
        !array.className.empty()                 ? array.className
        : array.kind == VariableKind::Complex    ? "complex"
        : array.kind != VariableKind::Numbers    ? "not numbers"
        : array.numbers.empty()                  ? "empty"
        : signals * rows != array.numbers.size() ? "its times do not match its values"
        : signals > kMaxColumns                  ? "more than " + std::to_string(kMaxColumns) + " columns"
                                                 : "";
    if (!obstacle.empty()) {
        record.leftOut.push_back(omission(model.name, obstacle));
        return;
    }
    checkRoomInRecord(record, array.numbers.size());
    for (std::size_t signal = 0; signal < signals; ++signal) {
        Column& column = record.signals.emplace_back(model);
        column.name += signals == 1 ? "" : '(' + std::to_string(signal + 1) + ')';
        column.values.reserve(rows);
        for (std::size_t row = 0; row < rows; ++row) {
            const double value =
                array.numbers[time == TimeIndex::First ? signal * rows + row : row * signals + signal];
            column.values.push_back(std::isfinite(value) ? value : NAN);
        }
    }
}

} // namespace dl::table
