#include "core/import/table/text/series_lines.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"
#include "core/numeric/training_data.h"

#include <algorithm>

namespace dl::table {
namespace {

struct Series {
    std::string name;
    std::string unit;
    std::vector<std::string_view> values;
};

std::string_view withoutBrackets(std::string_view text) {
    constexpr std::string_view kAround = " \t\"'{}[]:=;";
    text.remove_prefix(std::min(text.find_first_not_of(kAround), text.size()));
    return text.substr(0, text.find_last_not_of(kAround) + 1);
}

std::vector<std::string_view> seriesFieldsOf(std::string_view line) {
    constexpr std::string_view kSeparators = "\t;, ";
    const auto* const often = std::ranges::find_if(kSeparators, [&](char each) {
        return std::ranges::count(line, each) >= static_cast<std::ptrdiff_t>(kMinSamples);
    });
    std::vector<std::string_view> fields;
    while (often != kSeparators.end() && !line.empty()) {
        const std::string_view field = line.substr(0, line.find(*often));
        line.remove_prefix(std::min(field.size() + 1, line.size()));
        if (*often != ' ' || !field.empty()) {
            fields.push_back(withoutPadding(field));
        }
        checkTableSize(0, fields.size());
    }
    return fields;
}

/// Empty unless the line is a name, or none, and then nothing but values and gaps.
std::optional<Series> seriesIn(std::string_view line) {
    line = line.substr(0, line.find_last_not_of(" \t}];,") + 1);
    std::vector<std::string_view> fields = seriesFieldsOf(line);
    const auto isText = [](std::string_view field) { return parseCell({field}).kind == CellKind::Text; };
    const auto first = std::find_if(fields.rbegin(), fields.rend(), isText).base();
    constexpr std::ptrdiff_t kMostWords = 6;
    if (fields.size() <= kMinSamples || first - fields.begin() > kMostWords) {
        return std::nullopt;
    }
    Series series{.values = {first, fields.end()}};
    fields.erase(first, fields.end());
    // The first value may cling to the name.
    if (const std::size_t mark =
            fields.empty() ? std::string_view::npos : fields.back().find_last_of("{[:= ");
        mark != std::string_view::npos && parseCell({fields.back().substr(mark + 1)}).isValue()) {
        series.values.insert(series.values.begin(), fields.back().substr(mark + 1));
        fields.back() = fields.back().substr(0, mark);
    }
    for (const std::string_view field : fields) {
        const std::string_view word = withoutBrackets(field);
        if (!series.name.empty() && isUnit(word)) {
            series.unit = word;
        } else if (!word.empty()) {
            // A unit in square brackets keeps them.
            const bool hasUnit = field.ends_with(']') && word.find('[') != std::string_view::npos;
            series.name.append(series.name.empty() ? "" : " ").append(hasUnit ? field : word);
        }
    }
    const auto isValue = [](std::string_view field) { return parseCell({field}).isValue(); };
    return std::ranges::count_if(series.values, isValue) > static_cast<std::ptrdiff_t>(kMinSamples)
               ? std::optional(std::move(series))
               : std::nullopt;
}

} // namespace

std::optional<KeyedRows> seriesRowsOf(std::string_view text, std::size_t linesBefore,
                                      const Progress& progress) {
    constexpr std::size_t kMostLines = 5000;
    constexpr std::size_t kMostSeries = 200;
    std::vector<Series> all;
    std::size_t longest = 0;
    std::size_t lines = 0;
    std::size_t cells = 0;
    for (; !text.empty(); ++lines) {
        progress.throwIfCancelled();
        if (std::optional<Series> series = seriesIn(takeLine(text))) {
            longest = std::max(longest, series->values.size());
            checkTableSize(0, cells += series->values.size());
            all.push_back(std::move(*series));
        }
        if (lines > kMostLines || all.size() > kMostSeries) {
            return std::nullopt;
        }
    }
    // The rows of a wide table have no names of their own, or all the same.
    const bool areNamed = all.size() > 1 && !all.back().name.empty() && all.front().name != all.back().name;
    if (all.size() < 2 || longest < (areNamed ? 4 : 10) * all.size() ||
        (!areNamed && all.size() > kMinSamples)) {
        return std::nullopt;
    }
    KeyedRows rows;
    for (const Series& series : all) {
        const std::string number = std::to_string(rows.names().size() + 1);
        const bool isTaken = std::ranges::count(rows.names(), series.name) > 0;
        rows.columnNamed(series.name.empty() ? "column " + number
                                             : series.name + (isTaken ? " #" + number : ""),
                         series.unit);
    }
    for (std::size_t row = 0; row < longest; ++row) {
        rows.startRow(linesBefore + row + 1);
        for (std::size_t column = 0; column < rows.names().size(); ++column) {
            if (row < all[column].values.size()) {
                rows.add(column, {all[column].values[row]});
            }
        }
    }
    return rows;
}

} // namespace dl::table
