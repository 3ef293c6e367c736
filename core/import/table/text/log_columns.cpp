#include "core/import/table/text/log_columns.h"

#include "core/base/text.h"
#include "core/import/table/grid/cell.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"
#include "core/import/table/text/delimited_rows.h"
#include "core/import/table/text/log_words.h"

#include <algorithm>
#include <map>
#include <utility>

namespace dl::table {
namespace {

/// The texts that stood in one place, line after line.
struct Succession {
    std::set<std::string_view> texts;
    std::string_view latest;
    std::size_t uses = 0;
    std::size_t changes = 0;

    void add(std::string_view text) {
        changes += uses++ > 0 && text != latest ? 1 : 0;
        texts.insert(latest = text);
    }

    /// A few texts that relieve each other tell signals apart. One that changes now and then is a signal
    /// itself.
    bool takesTurns() const {
        constexpr std::size_t kMostTakingTurns = 9;
        return texts.size() <= std::min(kMostTakingTurns, uses / 2) && 5 * changes >= 4 * (uses - 1);
    }
};

bool isLoggedNumber(const LoggedValue& value) {
    return value.tie != LabelTie::Stamp && numberLength(value.text, CommaInNumber::Separates) > 0;
}

std::string_view firstLabelOf(const LogLine& line) {
    const auto first = std::ranges::find_if(line.values, isLoggedNumber);
    return first == line.values.end() ? "" : first->label;
}

/// Whether a line of words alone has as many fields as this one.
bool hasHeaderAbove(std::size_t row, std::span<const std::string_view> texts,
                    std::span<const LogLine> lines) {
    const std::string_view separators =
        texts[row].find_first_of(",;\t") == std::string_view::npos ? " " : ",;\t";
    const std::size_t fields = split(texts[row], separators).size();
    for (std::size_t above = row - std::min<std::size_t>(row, 3); above < row; ++above) {
        if (lines[above].values.empty() && fields > 2 && split(texts[above], separators).size() == fields) {
            return true;
        }
    }
    return false;
}

} // namespace

LogColumns::LogColumns(std::string_view text) {
    constexpr std::size_t kLeadingLines = 500;
    constexpr std::size_t kLongestLine = 65'536;
    std::vector<std::string_view> texts;
    while (!text.empty() && texts.size() < kLeadingLines) {
        if (const std::string_view line = trimmed(takeLine(text));
            !line.empty() && line.size() <= kLongestLine) {
            texts.push_back(line);
        }
    }
    std::vector<LogLine> lines(texts.size());
    const auto scanAll = [&] {
        for (std::size_t row = 0; row < texts.size(); ++row) {
            scan(texts[row], lines[row]);
        }
    };
    scanAll();
    // An ordinary table ends here, before the work that grows with the square of its width.
    if (std::ranges::none_of(lines, [](const LogLine& line) {
            return line.followsPrefix || std::ranges::any_of(line.values, [](const LoggedValue& value) {
                       return value.tie == LabelTie::Mark || value.tie == LabelTie::Spaces;
                   });
        })) {
        return;
    }
    findIndexedWords(lines);
    scanAll();
    findSharedLabels(lines);
    chooseKeys(lines);
    if (!readsAsLog(texts, lines)) {
        keys_.clear();
    }
    checkTableSize(keys_.size(), 0);
}

void LogColumns::findIndexedWords(std::span<const LogLine> lines) {
    std::map<std::string_view, Succession> numbers;
    std::set<std::string_view> others;
    for (const LogLine& line : lines) {
        for (std::size_t index = 0; index < line.values.size(); ++index) {
            const LoggedValue& value = line.values[index];
            if (value.mayBeIndex && index + 1 < line.values.size() &&
                line.values[index + 1].tie == LabelTie::Mark) {
                numbers[value.label].add(value.text);
            } else if (value.tie == LabelTie::Spaces) {
                others.insert(value.label);
            }
        }
    }
    for (const auto& [word, succession] : numbers) {
        if (!others.contains(word) && (succession.changes == 0 || succession.takesTurns())) {
            indexedWords_.insert(word);
        }
    }
}

void LogColumns::findSharedLabels(std::span<const LogLine> lines) {
    std::map<std::string_view, Succession> sources;
    for (const LogLine& line : lines) {
        sources[firstLabelOf(line)].add(line.source);
    }
    for (const auto& [label, succession] : sources) {
        // In `heater=ON y=2` the source is a value.
        const auto isValue = [](std::string_view source) {
            return std::ranges::any_of(split(source, " \t,;:=\""), [](const std::string& word) {
                return switchPosition(word).has_value();
            });
        };
        if (!label.empty() && succession.takesTurns() && std::ranges::none_of(succession.texts, isValue)) {
            sharedLabels_.insert(label);
        }
    }
}

LogColumns::Key LogColumns::keyOf(const LogLine& line, std::size_t value) const {
    const LoggedValue& own = line.values[value];
    Key key{own.label, 0, own.tie == LabelTie::Target, own.tie == LabelTie::Stamp};
    for (const LoggedValue& earlier : std::span(line.values).first(value)) {
        key.repeats +=
            earlier.label == own.label && (earlier.tie == LabelTie::Target) == key.isTarget ? 1 : 0;
    }
    if (!key.isStamp && !sharedLabels_.empty() && sharedLabels_.contains(firstLabelOf(line))) {
        key.source = line.source;
    }
    return key;
}

void LogColumns::chooseKeys(std::span<const LogLine> lines) {
    std::vector<std::vector<Key>> keysOfLines;
    std::map<Key, std::size_t> uses;
    std::size_t mostUses = 0;
    for (const LogLine& line : lines) {
        std::vector<Key>& keys = keysOfLines.emplace_back();
        for (std::size_t index = 0; index < line.values.size(); ++index) {
            const Key& key = keys.emplace_back(keyOf(line, index));
            if (const std::string_view text = line.values[index].text;
                parseCell({text}).isValue() || switchPosition(text)) {
                const std::size_t count = ++uses[key];
                mostUses = key.isStamp ? mostUses : std::max(mostUses, count);
            }
        }
    }
    for (std::vector<Key>& keys : keysOfLines) {
        std::erase_if(keys, [&](const Key& key) { return uses[key] < 2 + mostUses / 10; });
    }
    // The first line is often cut short, so a fullest one sets the order.
    const std::vector<Key> fullest = std::ranges::max(keysOfLines, {}, &std::vector<Key>::size);
    keysOfLines.insert(keysOfLines.begin(), fullest);
    std::set<Key> listed;
    for (const std::vector<Key>& keys : keysOfLines) {
        std::ranges::copy_if(keys, std::back_inserter(keys_),
                             [&](const Key& key) { return listed.insert(key).second; });
    }
    stamps_ = std::ranges::stable_partition(keys_, std::logical_not(), &Key::isStamp).size();
    rowPerLine_ = fullest.size() == keys_.size();
}

bool LogColumns::readsAsLog(std::span<const std::string_view> texts, std::span<const LogLine> lines) {
    std::size_t labelledLines = 0;
    std::string_view previousLabel;
    for (std::size_t row = 0; row < lines.size(); ++row) {
        const LogLine& line = lines[row];
        std::vector<LabelTie> ties;
        for (std::size_t index = 0; index < line.values.size(); ++index) {
            if (line.values[index].tie != LabelTie::Stamp && columnOf(line, index)) {
                ties.push_back(line.values[index].tie);
            }
        }
        const auto marked = std::ranges::count(ties, LabelTie::Mark);
        const auto bare = std::ranges::count(ties, LabelTie::None);
        const bool relieves = std::exchange(previousLabel, firstLabelOf(line)) != firstLabelOf(line);
        const bool labelled = marked > 0
                                  ? ties.front() != LabelTie::None || marked >= bare || line.followsPrefix
                                  : !ties.empty() && ((bare == 0 && (ties.size() > 1 || relieves)) ||
                                                      (line.followsPrefix && line.isList));
        // Labels in the remarks of a table do not make it a log.
        if (labelled && labelledLines++ == 0 && marked < std::ssize(ties) &&
            hasHeaderAbove(row, texts, lines)) {
            return false;
        }
    }
    chatty_ = 4 * labelledLines < 3 * lines.size() && lines.size() > 20;
    return 3 * labelledLines > lines.size();
}

std::optional<std::size_t> LogColumns::columnOf(const LogLine& line, std::size_t value) const {
    const Key key = keyOf(line, value);
    if (value < keys_.size() && keys_[value] == key) {
        return value;
    }
    const auto found = std::ranges::find(keys_, key);
    return found == keys_.end() ? std::nullopt : std::optional<std::size_t>(found - keys_.begin());
}

std::vector<std::string> LogColumns::names() const {
    std::vector<std::string> names;
    for (const Key& key : keys_) {
        std::vector<std::string> words = split(key.source, " \t,;:=|[]<>{}\"");
        std::erase_if(words, [](const std::string& word) { return isLogLevel(word) || word == "-"; });
        words.emplace_back(key.label);
        names.push_back(join(words, " ") + (key.isTarget ? " target" : ""));
    }
    return names;
}

} // namespace dl::table
