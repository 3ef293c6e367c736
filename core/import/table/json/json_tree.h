// JSON as loggers write it, with the line of each value. Beyond the standard it takes Python's NaN and
// Infinity, comments, a comma before a closing bracket, and several values in a row, as in JSON Lines.
#pragma once

#include "core/base/progress.h"

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace dl::table {

enum class JsonKind : std::uint8_t { Number, Text, Word, Array, Object };

struct JsonNode {
    std::string_view key;  ///< As written, without its quotation marks. Empty in an array.
    std::string_view text; ///< Likewise, of a number, a text or a word such as `null`.
    std::uint32_t line = 0;
    std::uint32_t end = 0; ///< The first node after those inside this one.
    std::uint32_t size = 0;
    JsonKind kind = JsonKind::Word;

    bool isScalar() const { return kind < JsonKind::Array; }
};

/// Nodes go by their index, in the order of the text. The first is an array of all top-level values.
struct JsonTree {
    std::deque<JsonNode> nodes;
    /// Why parsing stopped, with the place. The nodes up to there are kept.
    std::string fault;
    /// The lines of JSON Lines that could not be parsed, in rising order.
    std::vector<std::size_t> damagedLines;

    const JsonNode& operator[](std::size_t node) const { return nodes[node]; }
    std::vector<std::size_t> childrenOf(std::size_t node) const;
};

/// The tree refers to the text. Throws InputError beyond the limit of values.
JsonTree parseJson(std::string_view text, std::size_t linesBefore, const Progress& progress);

/// Whether the text starts with `//`, `#` or Markdown's fence, after which the line is passed over.
bool startsLineComment(std::string_view text);

/// A key or a text with its escapes resolved.
std::string unescapedJson(std::string_view text);

} // namespace dl::table
