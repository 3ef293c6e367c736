#include "core/import/table/workbook/xlsx_reader.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/grid/grid_reader.h"
#include "core/import/table/names.h"
#include "core/import/table/workbook/sheet_rows.h"

#include <algorithm>
#include <cmath>

namespace dl::table {
namespace {

std::string sheetList(const Workbook& workbook) {
    std::vector<std::string> names;
    for (const SheetEntry& sheet : workbook.sheets()) {
        names.push_back(inQuotes(sheet.name));
    }
    return "The sheets are " + join(names, ", ") + ".";
}

const SheetEntry& sheetNamed(const Workbook& workbook, const std::string& wanted) {
    const std::vector<SheetEntry>& sheets = workbook.sheets();
    for (const SheetEntry& sheet : sheets) {
        if (lowerCase(sheet.name) == lowerCase(wanted)) {
            return sheet;
        }
    }
    for (std::size_t index = 0; index < sheets.size(); ++index) {
        if (std::to_string(index + 1) == wanted) {
            return sheets[index];
        }
    }
    throw InputError("There is no sheet " + inQuotes(wanted) + ". " + sheetList(workbook), "data.sheet");
}

std::optional<Table> readSheet(Workbook& workbook, const SheetEntry& sheet, const ReadOptions& options,
                               Progress& progress) {
    SheetRows rows(workbook, sheet, options.skipLines, progress);
    Progress conversion(&progress);
    std::optional<Table> table = readGrid(rows, options, {.lineWord = "row"}, conversion);
    if (table) {
        table->format = "Excel workbook, sheet " + inQuotes(sheet.name) + table->format;
    }
    return table;
}

/// A sheet of notes may hold a date or a few settings, but hardly two columns of numbers.
bool holdsRecord(const Table& table) {
    return std::ranges::count_if(table.columns, [](const Column& column) {
               return std::ranges::count_if(column.values, [](double value) { return !std::isnan(value); }) >
                      2;
           }) >= 2;
}

} // namespace

Table readXlsx(ZipArchive& archive, const ReadOptions& options, Progress& progress) {
    Workbook workbook(archive, progress);
    std::optional<Table> found;
    if (!options.sheet.empty()) {
        found = readSheet(workbook, sheetNamed(workbook, options.sheet), options, progress);
    } else {
        for (const SheetEntry& sheet : workbook.sheets()) {
            std::optional<Table> table =
                sheet.hidden ? std::nullopt : readSheet(workbook, sheet, options, progress);
            if (table && holdsRecord(*table)) {
                return std::move(*table);
            }
            if (!found) {
                found = std::move(table);
            }
        }
    }
    if (!found) {
        const std::string subject =
            options.sheet.empty() ? "The workbook" : "Sheet " + inQuotes(options.sheet);
        throw InputError(subject + " holds no numbers. " + sheetList(workbook), "data.sheet");
    }
    return std::move(*found);
}

} // namespace dl::table
