#include "core/import/table/text/named_lines.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"
#include "core/import/table/text/log_words.h"

#include <algorithm>

namespace dl::table {
namespace {

struct NamedLine {
    std::string_view stamp;
    std::string_view name;
    std::string_view phrase; ///< Between the name and the value.
    std::string_view value;
    std::string_view unit;

    bool reportsState() const {
        return phrase.find("state") != std::string_view::npos || phrase.find(">>") != std::string_view::npos;
    }
};

std::string_view stampIn(std::string_view prefix) {
    for (std::size_t at = 0; at < prefix.size(); ++at) {
        if (isDigit(prefix[at]) && (at == 0 || isAmong(prefix[at - 1], "[ "))) {
            if (const std::size_t length = stampLength(prefix.substr(at)); length > 0) {
                return prefix.substr(at, length);
            }
        }
    }
    return {};
}

/// Finds the first number or switch position in what follows the name.
bool findNamedValue(std::string_view rest, NamedLine& into) {
    // Of `changed from 20 to 21` the later value counts.
    const std::size_t from = rest.find(" from ");
    const std::size_t to = from == std::string_view::npos ? from : rest.find(" to ", from);
    for (std::size_t at = to == std::string_view::npos ? 1 : to; at < rest.size(); ++at) {
        if (!isAmong(rest[at - 1], " =")) {
            continue;
        }
        const std::string_view tail = rest.substr(at);
        const std::size_t digits = numberLength(tail, CommaInNumber::Separates);
        const std::string_view word = tail.substr(0, digits > 0 ? digits : tail.find_first_of(" ."));
        if (digits > 0 || switchPosition(word) || lowerCase(word) == "nan") {
            const std::string_view after = trimmed(tail.substr(word.size()));
            const std::string_view unit = after.substr(0, after.find(' '));
            into.phrase = rest.substr(0, std::min(at, from));
            into.value = word;
            into.unit = isUnit(unit) && unit != "in" ? unit : "";
            // Further labelled values make it a line of another kind.
            return after.find_first_of("=:'\"") == std::string_view::npos;
        }
    }
    return false;
}

std::optional<NamedLine> namedLineOf(std::string_view line) {
    constexpr std::size_t kLongestNamedLine = 400;
    const std::size_t open =
        line.size() <= kLongestNamedLine ? line.find_first_of("'\"") : std::string_view::npos;
    if (open == std::string_view::npos || (open > 0 && line[open - 1] != ' ')) {
        return std::nullopt;
    }
    // A name may hold an apostrophe.
    std::size_t close = open;
    do {
        close = line.find(line[open], close + 1);
    } while (close != std::string_view::npos && close + 1 < line.size() && isLetter(line[close + 1]));
    if (close == std::string_view::npos) {
        return std::nullopt;
    }
    NamedLine named{.name = trimmed(line.substr(open + 1, close - open - 1))};
    if (named.name.empty() || !findNamedValue(line.substr(close + 1), named)) {
        return std::nullopt;
    }
    // Without words between the two it is a row of a table, or a plain label.
    const bool worded =
        std::ranges::any_of(named.phrase, [](char letter) { return isLetter(letter) || letter == '>'; });
    if (!worded || named.phrase.find_first_of(",;\t{\"'") != std::string_view::npos) {
        return std::nullopt;
    }
    named.stamp = stampIn(line.substr(0, open));
    return named;
}

bool consistsOfNamedLines(std::string_view text) {
    constexpr std::size_t kLinesJudged = 5000;
    constexpr std::size_t kConvincingStates = 20;
    std::size_t lines = 0;
    std::size_t named = 0;
    std::size_t states = 0;
    while (!text.empty() && lines < kLinesJudged) {
        const std::string_view line = trimmed(takeLine(text));
        lines += line.empty() ? 0 : 1;
        if (const std::optional<NamedLine> found = namedLineOf(line)) {
            ++named;
            states += found->reportsState() ? 1 : 0;
        }
    }
    return (named > 1 && 3 * named > 2 * lines) || (states >= kConvincingStates && 20 * states > lines);
}

/// A signal may be reported twice, raw and as its state. For each name, the one phrase that is read.
std::map<std::string_view, std::string_view> phrasesToRead(std::string_view text, const Progress& progress) {
    struct Use {
        bool reportsState = false;
        std::size_t lines = 0;

        auto operator<=>(const Use&) const = default;
    };
    std::map<std::string_view, std::map<std::string_view, Use>> uses;
    while (!text.empty()) {
        progress.throwIfCancelled();
        if (const std::optional<NamedLine> found = namedLineOf(trimmed(takeLine(text)))) {
            Use& use = uses[found->name][found->phrase];
            use = {found->reportsState(), use.lines + 1};
        }
    }
    std::map<std::string_view, std::string_view> phrases;
    for (const auto& [name, own] : uses) {
        const auto best = std::ranges::max_element(own, {}, [](const auto& entry) { return entry.second; });
        if (best->second.reportsState || best->second.lines > 1) {
            phrases[name] = best->first;
        }
    }
    return phrases;
}

} // namespace

std::optional<KeyedRows> namedRowsOf(std::string_view text, std::size_t linesBefore,
                                     const Progress& progress) {
    if (!consistsOfNamedLines(text)) {
        return std::nullopt;
    }
    const std::map<std::string_view, std::string_view> phrases = phrasesToRead(text, progress);
    KeyedRows rows;
    std::string_view stamp;
    for (std::size_t line = linesBefore + 1; !text.empty(); ++line) {
        progress.throwIfCancelled();
        const std::optional<NamedLine> found = namedLineOf(trimmed(takeLine(text)));
        const auto phrase = found ? phrases.find(found->name) : phrases.end();
        if (phrase == phrases.end() || phrase->second != found->phrase) {
            continue;
        }
        const std::optional<std::size_t> time =
            found->stamp.empty() ? std::nullopt : std::optional(rows.columnNamed("received"));
        const std::size_t column = rows.columnNamed(std::string(found->name), found->unit);
        if (rows.rows() == 0 || found->stamp != stamp || rows.latestRowHolds(column)) {
            rows.startRow(line);
            stamp = found->stamp;
            if (time) {
                rows.add(*time, {stamp});
            }
        }
        rows.add(column, {found->value, true});
    }
    return rows.rows() > 0 ? std::optional(std::move(rows)) : std::nullopt;
}

} // namespace dl::table
