#pragma once

#include "core/import/table/table.h"

namespace dl {

/// How a file was read, as JSON: `format`, `columns`, `time_column`, `sample_time`, `breaks` and `warnings`.
/// A column has `name`, `unit`, `rows` (up to its last number), `gaps`, `first`, `last` and, if any, `fault`.
std::string inspectionJson(const Table& table);

} // namespace dl
