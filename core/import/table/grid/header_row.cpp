#include "core/import/table/grid/header_row.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/names.h"
#include "core/import/table/time_axis.h"

#include <algorithm>

namespace dl::table {
namespace {

std::string cleanedHeading(std::string_view text) {
    // A leading apostrophe keeps a spreadsheet from running a name as a formula.
    if (text.starts_with('\'') && text.find_first_of("=+-@") == 1) {
        text.remove_prefix(1);
    }
    std::string heading;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (static_cast<unsigned char>(text[i]) > ' ') {
            heading += text[i];
        } else if (!heading.ends_with(' ')) {
            heading += ' ';
        }
        i += text.substr(i).starts_with("\"\"") ? 1 : 0;
    }
    return std::string(trimmed(heading));
}

std::vector<std::string> withUnitsAttached(std::span<const std::string> words) {
    std::vector<std::string> headings;
    for (const std::string& word : words) {
        if (!headings.empty() && (word.starts_with('(') || word.starts_with('['))) {
            headings.back() += ' ' + word;
        } else {
            headings.push_back(word);
        }
    }
    return headings;
}

std::vector<std::string> splitAtWideGaps(std::string_view line) {
    std::string marked(line.substr(std::min(line.find_first_not_of("#%/ "), line.size())));
    for (std::size_t gap = marked.find("  "); gap != std::string::npos; gap = marked.find("  ", gap)) {
        marked[gap] = '\t';
    }
    return split(marked, "\t");
}

bool isBracketed(std::string_view text) {
    return (text.starts_with('(') && text.ends_with(')')) || (text.starts_with('[') && text.ends_with(']'));
}

/// From `Sample rate, 500`, `Delta_X <tab> 0.001` or `# Ts = 10 ms`.
std::optional<double> statedSampleTime(const Row& row) {
    std::string_view name = row.at(0);
    std::string_view value = row.at(1);
    if (const std::size_t mark = row.text.find_first_of(":="); mark != std::string_view::npos) {
        name = row.text.substr(0, mark);
        value = row.text.substr(mark + 1);
        value = value.substr(0, value.find_last_not_of(",;\t ") + 1);
        value.remove_prefix(std::min(value.find_first_not_of(",;\t "), value.size()));
    }
    const Cell cell = parseCell({value});
    const bool ambiguous = cell.asThousands && cell.mark == DecimalMark::Comma;
    if (cell.kind != CellKind::Number || ambiguous) {
        return std::nullopt;
    }
    const std::string_view unit = cell.unit.empty() && isUnit(row.at(2)) ? row.at(2) : cell.unit;
    return sampleTimeFrom(trimmed(name), cell.number, unit);
}

} // namespace

std::vector<std::string> headingsOf(const Row& row, Separator separator, std::size_t width) {
    std::vector<std::string> headings;
    for (const Field& field : std::span(row.fields).first(row.filledWidth())) {
        headings.push_back(parseCell(field).kind == CellKind::Time ? "time" : cleanedHeading(field.text));
    }
    if (isComment(row)) {
        headings.front().erase(0, headings.front().find_first_not_of("#%/ "));
        if (headings.front().empty() && separator == Separator::Spaces) {
            headings.erase(headings.begin());
        }
    }
    if (separator == Separator::Spaces && headings.size() > width) {
        for (const auto& joined : {withUnitsAttached(headings), splitAtWideGaps(row.text)}) {
            if (joined.size() == width) {
                return joined;
            }
        }
    }
    return headings;
}

bool looksLikeUnits(std::span<const std::string> headings) {
    const auto units = std::ranges::count_if(headings, [](const std::string& heading) {
        return isUnit(heading) || isBracketed(heading) ||
               isOneOf(lowerCase(heading), {"-", "unit", "units", "sequence"});
    });
    const auto words = std::ranges::count_if(
        headings, [](const std::string& heading) { return !heading.empty() && !parseNumber(heading); });
    return 2 * units > words;
}

std::string bareUnit(std::string_view heading) {
    const std::string_view unit =
        isBracketed(heading) ? trimmed(heading.substr(1, heading.size() - 2)) : heading;
    return std::string(unit == "-" ? "" : unit);
}

bool numbersItsColumns(const Row& row) {
    const std::size_t width = row.filledWidth();
    if (width < 3) {
        return false;
    }
    const CellKind corner = parseCell(row.fields.front()).kind;
    const std::size_t start = row.at(1) == "0" ? 0 : 1;
    for (std::size_t column = 1; column < width; ++column) {
        if (row.at(column) != std::to_string(start + column - 1)) {
            return false;
        }
    }
    return corner == CellKind::Empty || corner == CellKind::Text;
}

void readPreamble(std::span<const Row> preamble, Layout& layout) {
    // Rigol oscilloscopes state the step in the units row.
    const std::size_t increment = std::ranges::find(layout.names, "Increment") - layout.names.begin();
    if (increment < std::min(layout.names.size(), layout.units.size())) {
        layout.sampleTime = sampleTimeFrom("dt", parseNumber(layout.units[increment]).value_or(0), {});
    }
    for (const Row& row : preamble) {
        if (!layout.sampleTime) {
            layout.sampleTime = statedSampleTime(row);
        }
        // LabVIEW lists one unit for each channel, and none for the time columns between them.
        if (row.at(0) == "Y_Unit_Label" && layout.units.empty()) {
            for (std::size_t column = 0; column < row.filledWidth(); ++column) {
                layout.units.push_back(column == 0 ? "" : cleanedHeading(row.at(column)));
            }
        }
    }
}

} // namespace dl::table
