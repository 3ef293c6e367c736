// Tables of time, tag and value, as historians and data loggers export them.
#pragma once

#include "core/import/table/grid/column_reader.h"

namespace dl::table {

/// The rows that a table was read from, to be read again.
struct SurveyedRows {
    RowSource& source;
    const Layout& layout;
    const GridStyle& style;
    const ReadOptions& options;
    std::span<const ColumnSurvey> columns;
    MarkEvidence marks;
};

struct LongColumns {
    std::size_t time = 0;
    std::size_t tag = 0;
    std::size_t value = 0;
    std::optional<std::size_t> unit;
    bool namedAsTags = false;
};

/// The ways in which the columns may be time, tag and value. Tags of text come first, and named ones before
/// others.
std::vector<LongColumns> longReadingsOf(const Table& table, const SurveyedRows& rows);

/// Gives each tag a column, held onto the times of the most frequent one. Where tags are logged on change,
/// each time gets a row instead. False if the table is not of that kind.
bool spreadLongTable(Table& table, const SurveyedRows& rows, const Progress& progress);

} // namespace dl::table
