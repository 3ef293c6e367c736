// The signals in one array or object.
#pragma once

#include "core/import/table/arrays/variable.h"
#include "core/import/table/table.h"

namespace dl::table {

struct Record {
    std::string path;
    std::optional<Column> time; ///< Where the signals bring their own.
    std::vector<Column> signals;
    std::vector<std::string> leftOut; ///< Made by `omission`.
};

/// Names what is left out, and why: `“G” (tf)`.
std::string omission(const std::string& path, const std::string& reason);

/// Throws InputError if that many more cells exceed the limit: an object may refer to one array again and
/// again.
void checkRoomInRecord(const Record& record, std::size_t cells);

enum class TimeIndex { First, Last };

/// Cuts an array into signals of that many rows, and adds each as a copy of `model`. Several are numbered.
void addSignals(Record& record, const Variable& array, std::size_t rows, TimeIndex time, const Column& model);

} // namespace dl::table
