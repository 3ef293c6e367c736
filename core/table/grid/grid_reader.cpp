#include "core/table/grid/grid_reader.h"

#include "core/base/text.h"
#include "core/table/grid/body_rows.h"
#include "core/table/grid/column_reader.h"
#include "core/table/limits.h"
#include "core/table/names.h"
#include "core/table/time_axis.h"

#include <algorithm>
#include <set>

namespace dl::table {
namespace {

constexpr std::size_t kRowsPerReport = 4096;

struct GridSurvey {
    std::vector<ColumnSurvey> columns;
    MarkEvidence marks;
    std::size_t rows = 0;
};

GridSurvey surveyGrid(RowSource& source, const Layout& layout, const GridStyle& style, Progress& progress) {
    GridSurvey survey;
    checkTableSize(layout.names.size(), 0);
    survey.columns.resize(layout.names.size());
    BodyRows body(source, layout, style);
    for (Row row; body.next(row);) {
        const std::size_t width = row.filledWidth();
        survey.columns.resize(std::max(survey.columns.size(), width));
        for (std::size_t column = 0; column < width; ++column) {
            survey.columns[column].add(row.fields[column]);
        }
        if (survey.rows++ % kRowsPerReport == 0) {
            progress.report(source.shareRead() / 2);
        }
        checkTableSize(survey.columns.size(), survey.columns.size() * survey.rows);
    }
    for (const ColumnSurvey& column : survey.columns) {
        survey.marks.point |= column.marks.point;
        survey.marks.comma |= column.marks.comma;
    }
    return survey;
}

void nameColumns(std::vector<Column>& columns, const Layout& layout) {
    std::set<std::string> used;
    for (std::size_t i = 0; i < columns.size(); ++i) {
        Column& column = columns[i];
        const bool named = i < layout.names.size() && !layout.names[i].empty();
        column.name = named ? layout.names[i] : "column " + std::to_string(i + 1);
        if (column.unit.empty()) {
            const bool listed = i < layout.units.size() && !layout.units[i].empty();
            column.unit = listed ? layout.units[i] : splitUnit(column.name).unit;
        }
        const std::string heading = column.name;
        for (std::size_t copy = 2; !used.insert(column.name).second; ++copy) {
            column.name = heading + " #" + std::to_string(copy);
        }
    }
}

} // namespace

std::optional<Table> readGrid(RowSource& source, const ReadOptions& options, const GridStyle& style,
                              Progress& progress) {
    const std::optional<Layout> layout = findLayout(leadingRows(source), options.header, style);
    if (!layout) {
        return std::nullopt;
    }
    return readGrid(source, *layout, options, style, progress);
}

std::optional<Table> readGrid(RowSource& source, const Layout& layout, const ReadOptions& options,
                              const GridStyle& style, Progress& progress) {
    const GridSurvey survey = surveyGrid(source, layout, style, progress);
    if (survey.rows == 0) {
        return std::nullopt;
    }
    std::vector<ColumnReader> readers;
    readers.reserve(survey.columns.size());
    for (const ColumnSurvey& column : survey.columns) {
        readers.emplace_back(column, survey.marks, options, style, survey.rows);
    }

    Table table{.sampleTime = layout.sampleTime, .warnings = layout.warnings};
    BodyRows body(source, layout, style);
    std::size_t index = 0;
    for (Row row; body.next(row); ++index) {
        if (body.followsBreak()) {
            table.breaks.push_back(index);
        }
        row.fields.resize(readers.size());
        for (std::size_t column = 0; column < readers.size(); ++column) {
            readers[column].add(row.fields[column], row.line);
        }
        if (index % kRowsPerReport == 0) {
            progress.report((1 + source.shareRead()) / 2);
        }
    }
    std::ranges::copy(body.warnings(), std::back_inserter(table.warnings));
    std::ranges::transform(readers, std::back_inserter(table.columns), &ColumnReader::finish);
    nameColumns(table.columns, layout);

    for (std::size_t i = 0; i < table.columns.size(); ++i) {
        const Column& column = table.columns[i];
        if (survey.columns[i].holdsTimes()) {
            table.columns[i].kind = ColumnKind::Clock;
            if (survey.columns[i].firstTime->mayBeMinutes) {
                table.warnings.push_back(
                    "Column " + inQuotes(column.name) +
                    " was read as hours and minutes. Write minutes and seconds as 0:10:30.");
            }
        }
        // A column of remarks is no cause for a warning.
        if (!column.fault.empty() &&
            10 * (survey.columns[i].numbers + survey.columns[i].times) >= survey.rows) {
            table.warnings.push_back("Column " + inQuotes(column.name) + " cannot be used: " + column.fault +
                                     ".");
        }
    }
    findTimeAxis(table);
    if (layout.names.empty()) {
        table.format = ", no header";
    } else if (!layout.headerRows.empty()) {
        table.format = ", names in " + style.lineWord + ' ' + std::to_string(layout.headerRows.front().line);
    }
    if (options.decimal == DecimalMark::Auto ? survey.marks.comma : options.decimal == DecimalMark::Comma) {
        table.format += ", decimal comma";
    }
    return table;
}

} // namespace dl::table
