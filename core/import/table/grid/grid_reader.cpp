#include "core/import/table/grid/grid_reader.h"

#include "core/base/text.h"
#include "core/import/table/grid/body_rows.h"
#include "core/import/table/grid/clock_parts.h"
#include "core/import/table/grid/column_reader.h"
#include "core/import/table/grid/long_table.h"
#include "core/import/table/grid/state_words.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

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

/// Without a header, a word that stands before a value in every row names it: `temp,20.5,pwm,51`.
std::string headingOf(std::size_t column, const Layout& layout, const GridSurvey& survey) {
    if (column < layout.names.size() && !layout.names[column].empty()) {
        return layout.names[column];
    }
    if (layout.names.empty() && column > 0 && survey.columns[column].numbers > 0) {
        const ColumnSurvey& before = survey.columns[column - 1];
        const std::string_view label =
            before.firstText.substr(0, before.firstText.find_last_not_of(":= ") + 1);
        if (before.holdsText() && before.texts > 1 && !before.textVaries && !label.empty() &&
            !isUnit(label)) {
            return std::string(label);
        }
    }
    return "column " + std::to_string(column + 1);
}

bool saysMinutesAndSeconds(const Layout& layout, std::size_t column) {
    const std::string heading = lowerCase((column < layout.names.size() ? layout.names[column] : "") + ' ' +
                                          (column < layout.units.size() ? layout.units[column] : ""));
    const auto says = [&](std::string_view form) { return heading.find(form) != std::string::npos; };
    return (says("m:s") || says("min:s")) && !says("h:m");
}

void warnOfColumn(const Column& column, const ColumnSurvey& survey, std::size_t rows,
                  std::vector<std::string>& warnings) {
    // A column of remarks is no cause for a warning.
    const bool hidesNumbers = survey.textVaries && 2 * survey.endingInNumber > rows;
    if (!column.fault.empty() &&
        (10 * (survey.numbers + survey.times + survey.switches) >= rows || hidesNumbers)) {
        warnings.push_back("Column " + inQuotes(column.name) + " cannot be used: " + column.fault + ".");
    }
}

void nameColumns(std::vector<Column>& columns, const Layout& layout, const GridSurvey& survey) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
        Column& column = columns[i];
        column.name = headingOf(i, layout, survey);
        if (column.unit.empty()) {
            const bool listed = i < layout.units.size() && !layout.units[i].empty();
            column.unit = listed ? layout.units[i] : splitUnit(column.name).unit;
        }
    }
    makeNamesUnique(columns);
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
        if (saysMinutesAndSeconds(layout, readers.size() - 1)) {
            readers.back().expectMinutes();
        }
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
    nameColumns(table.columns, layout, survey);
    for (std::size_t i = 0; i < table.columns.size(); ++i) {
        if (readers[i].assumedHours()) {
            table.warnings.push_back("Column " + inQuotes(table.columns[i].name) +
                                     " was read as hours and minutes. For minutes and seconds, set "
                                     "data.date_order = minutes-first.");
        }
    }
    joinClockParts(table);
    if (!spreadLongTable(table, {source, layout, style, options, survey.columns, survey.marks}, progress)) {
        for (std::size_t i = 0; i < table.columns.size(); ++i) {
            warnOfColumn(table.columns[i], survey.columns[i], survey.rows, table.warnings);
        }
    }
    findTimeAxis(table);
    numberStateWords(table);
    if (layout.names.empty()) {
        table.format += ", no header";
    } else if (!layout.headerRows.empty()) {
        table.format += ", names in " + style.lineWord + ' ' + std::to_string(layout.headerRows.front().line);
    }
    if (options.decimal == DecimalMark::Auto ? survey.marks.comma : options.decimal == DecimalMark::Comma) {
        table.format += ", decimal comma";
    }
    return table;
}

} // namespace dl::table
