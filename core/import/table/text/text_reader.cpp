#include "core/import/table/text/text_reader.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/grid/grid_reader.h"
#include "core/import/table/json/json_reader.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"
#include "core/import/table/text/labelled_rows.h"
#include "core/import/table/text/named_lines.h"
#include "core/import/table/text/series_lines.h"
#include "core/import/table/text/stats_lines.h"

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

/// A log that was copied from a terminal keeps its colours as sequences such as ESC [0;32m.
void eraseTerminalCodes(std::string& text) {
    std::size_t kept = std::min(text.find("\x1B["), text.size());
    for (std::size_t next = kept; next < text.size();) {
        const std::size_t last =
            text.compare(next, 2, "\x1B[") == 0 ? text.find_first_not_of("0123456789;", next + 2) : next;
        if (last > next && last < text.size() && (text[last] == 'm' || text[last] == 'K')) {
            next = last + 1;
        } else {
            text[kept++] = text[next++];
        }
    }
    text.resize(kept);
}

/// Text from a web page or a mail has no-break spaces between its words. Empty if this has none.
std::optional<std::string> withPlainSpaces(std::string_view text) {
    constexpr std::string_view kNoBreak = "\u00A0";
    if (text.find(kNoBreak) == std::string_view::npos) {
        return std::nullopt;
    }
    std::string plain;
    for (std::size_t at = text.find(kNoBreak); at != std::string_view::npos; at = text.find(kNoBreak)) {
        plain += text.substr(0, at);
        text.remove_prefix(at + kNoBreak.size());
        const bool inNumber =
            !plain.empty() && isDigit(plain.back()) && !text.empty() && isDigit(text.front());
        plain += inNumber ? kNoBreak : " ";
    }
    return plain.append(text);
}

/// A table, and the kind of text that it came from in words.
struct TextTable {
    std::optional<Table> table;
    std::string kind;
};

/// Empty if the text is no JSON and no log.
std::optional<TextTable> readNamedValues(std::string_view text, const ReadOptions& options,
                                         Progress& progress) {
    if (std::optional<Table> table = readJson(text, options, progress)) {
        return TextTable{std::move(table), "JSON"};
    }
    const std::optional<std::string> plain = withPlainSpaces(text);
    text = plain ? std::string_view(*plain) : text;
    if (std::optional<KeyedRows> rows = statsRowsOf(text, options.skipLines, progress)) {
        return TextTable{rows->read(options, progress), "Text with a printer's Stats lines"};
    }
    if (std::optional<KeyedRows> rows = namedRowsOf(text, options.skipLines, progress)) {
        return TextTable{rows->read(options, progress), "Text with one named signal a line"};
    }
    if (std::optional<KeyedRows> rows = seriesRowsOf(text, options.skipLines, progress)) {
        return TextTable{rows->read(options, progress), "Text with one whole signal a line"};
    }
    if (LabelledRows labelled(text, options.skipLines); labelled.recognized()) {
        return TextTable{labelled.read(options, progress), "Text with labelled values"};
    }
    return std::nullopt;
}

TextTable readAnyShape(std::string_view text, const ReadOptions& options, Progress& progress) {
    const bool detects = options.separator == Separator::Auto;
    if (std::optional<TextTable> named = detects ? readNamedValues(text, options, progress) : std::nullopt) {
        return std::move(*named);
    }
    const Separator separator = detects ? detectSeparator(text) : options.separator;
    DelimitedRows rows(text, separator, options.skipLines);
    return {readGrid(rows, options, {.separator = separator}, progress),
            "Text separated by " + separatorInWords(separator)};
}

} // namespace

Table readText(std::string bytes, const ReadOptions& options, Progress& progress) {
    DecodedText decoded = decodeText(std::move(bytes), options.encoding);
    eraseTerminalCodes(decoded.text);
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

    auto [table, kind] = readAnyShape(text, options, progress);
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
