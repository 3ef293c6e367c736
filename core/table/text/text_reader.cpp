#include "core/table/text/text_reader.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/table/encoding.h"
#include "core/table/grid/grid_reader.h"
#include "core/table/text/delimited_rows.h"
#include "core/table/text/labelled_rows.h"

namespace dl::table {
namespace {

std::string separatorInWords(Separator separator) {
    switch (separator) {
    case Separator::Semicolon:
        return "semicolons";
    case Separator::Tab:
        return "tabs";
    case Separator::Spaces:
        return "spaces";
    default:
        return "commas";
    }
}

} // namespace

Table readText(std::string bytes, const ReadOptions& options, Progress& progress) {
    const DecodedText decoded = decodeText(std::move(bytes), options.encoding);
    std::string_view text = decoded.text;
    if (trimmed(text).empty()) {
        throw InputError("The file is empty.", "data.file");
    }
    for (std::size_t line = 0; line < options.skipLines && !text.empty(); ++line) {
        takeLine(text);
    }
    if (text.empty()) {
        throw InputError("Nothing is left of the file after skipping " + std::to_string(options.skipLines) +
                             " lines. Lower data.skip_lines.",
                         "data.skip_lines");
    }

    std::optional<Table> table;
    std::string kind = "Text with labelled values";
    if (LabelledRows labelled(text, options.skipLines);
        options.separator == Separator::Auto && labelled.recognized()) {
        table = labelled.read(options, progress);
    } else {
        const Separator separator =
            options.separator == Separator::Auto ? detectSeparator(text) : options.separator;
        DelimitedRows rows(text, separator, options.skipLines);
        table = readGrid(rows, options, {.separator = separator}, progress);
        kind = "Text separated by " + separatorInWords(separator);
    }
    if (!table) {
        const bool chosen = options.separator != Separator::Auto;
        text = trimmed(text);
        throw InputError("The file has no data rows: no numbers were found" +
                             (chosen ? " between " + separatorInWords(options.separator) : "") +
                             ". It starts with " + inQuotes(takeLine(text)) +
                             ". If it is a table, check data.separator and data.skip_lines.",
                         chosen ? "data.separator" : "data.file");
    }
    table->format = kind + ", " + decoded.encoding + table->format;
    if (!decoded.warning.empty()) {
        table->warnings.push_back(decoded.warning);
    }
    return std::move(*table);
}

} // namespace dl::table
