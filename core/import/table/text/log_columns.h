// Which columns the leading lines of a serial monitor or a log call for.
#pragma once

#include "core/import/table/text/log_line.h"

#include <optional>
#include <span>
#include <string>

namespace dl::table {

class LogColumns {
public:
    explicit LogColumns(std::string_view text);

    /// None unless many of the leading lines repeat labels with values. Stamps come last.
    std::vector<std::string> names() const;
    std::size_t size() const { return keys_.size(); }
    std::size_t stamps() const { return stamps_; }
    /// Whether one line can fill a row. Otherwise a row runs on until a label comes again.
    bool rowPerLine() const { return rowPerLine_; }
    /// Whether lines without values are so common that they mean no interruption.
    bool chatty() const { return chatty_; }

    void scan(std::string_view text, LogLine& line) const { scanLogLine(text, indexedWords_, line); }
    /// Empty if that value of the line belongs to no column.
    std::optional<std::size_t> columnOf(const LogLine& line, std::size_t value) const;

private:
    struct Key {
        std::string_view label;
        std::size_t repeats = 0; ///< Of the label earlier in the line.
        bool isTarget = false;
        bool isStamp = false;
        std::string_view source; ///< Only where sources take turns with the same labels.

        auto operator<=>(const Key&) const = default;
    };

    Key keyOf(const LogLine& line, std::size_t value) const;
    void findIndexedWords(std::span<const LogLine> lines);
    void findSharedLabels(std::span<const LogLine> lines);
    void chooseKeys(std::span<const LogLine> lines);
    bool readsAsLog(std::span<const std::string_view> texts, std::span<const LogLine> lines);

    std::set<std::string_view> indexedWords_;
    std::set<std::string_view> sharedLabels_;
    std::vector<Key> keys_;
    std::size_t stamps_ = 0;
    bool rowPerLine_ = false;
    bool chatty_ = false;
};

} // namespace dl::table
