#include "core/import/table/text/stats_lines.h"

#include "core/base/text.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"

#include <utility>

namespace dl::table {
namespace {

constexpr std::string_view kStatsWord = "Stats ";

std::string_view takeStatsWord(std::string_view& text) {
    text = trimmed(text);
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    text.remove_prefix(word.size());
    return word;
}

/// Klipper prints the figures of its host and its job after whichever part came last.
bool describesWholePrinter(std::string_view label) {
    return isOneOf(label,
                   {"sysload", "cputime", "memavail", "print_time", "buffer_time", "print_stall", "sd_pos"});
}

void addStatsValues(std::string_view text, KeyedRows& rows) {
    std::string qualifier;
    std::string pending;
    for (std::string_view word = takeStatsWord(text); !word.empty(); word = takeStatsWord(text)) {
        if (const std::size_t mark = word.find('='); mark != std::string_view::npos && mark > 0) {
            const std::string_view label = word.substr(0, mark);
            const std::string name = (describesWholePrinter(label) ? "" : qualifier) + std::string(label);
            rows.add(rows.columnNamed(name), {word.substr(mark + 1), true});
            pending.clear();
        } else if (word.ends_with(':')) {
            qualifier = std::exchange(pending, {}).append(word.substr(0, word.size() - 1)) + ' ';
        } else {
            pending.append(word) += ' ';
        }
    }
}

} // namespace

std::optional<KeyedRows> statsRowsOf(std::string_view text, std::size_t linesBefore,
                                     const Progress& progress) {
    if (text.find(kStatsWord) == std::string_view::npos) {
        return std::nullopt;
    }
    KeyedRows rows;
    const std::size_t time = rows.columnNamed("time", "s");
    for (std::size_t line = linesBefore + 1; !text.empty(); ++line) {
        progress.throwIfCancelled();
        std::string_view rest = takeLine(text);
        const std::size_t start = rest.find(kStatsWord);
        rest.remove_prefix(start == std::string_view::npos ? rest.size() : start + kStatsWord.size());
        const std::string_view stamp = takeStatsWord(rest);
        if (stamp.ends_with(':') && parseNumber(stamp.substr(0, stamp.size() - 1)) &&
            rest.find('=') != std::string_view::npos) {
            rows.startRow(line);
            rows.add(time, {stamp.substr(0, stamp.size() - 1), true});
            addStatsValues(rest, rows);
        }
    }
    return rows.rows() > 1 ? std::optional(std::move(rows)) : std::nullopt;
}

} // namespace dl::table
