#include "core/import/table/json/json_tree.h"

#include "core/base/text.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"
#include "core/import/table/names.h"

#include <algorithm>
#include <charconv>

namespace dl::table {
namespace {

class JsonParser {
public:
    JsonParser(std::string_view text, std::size_t linesBefore, const Progress& progress)
        : text_(text), line_(linesBefore + 1), progress_(progress) {}

    JsonTree parse() {
        tree_.nodes.push_back({.kind = JsonKind::Array});
        skipSpace();
        const std::size_t firstLine = line_;
        bool onePerLine = false;
        while (at_ < text_.size()) {
            const Place start{at_, line_, tree_.nodes.size()};
            if (takeValue({}, 1) && (!onePerLine || !tree_[start.node].isScalar())) {
                onePerLine = tree_.nodes.front().size++ == 0 ? line_ == firstLine : onePerLine;
            } else if (onePerLine) {
                skipLine(start);
            } else {
                tree_.nodes.front().size += tree_.nodes.size() > start.node ? 1 : 0;
                break;
            }
            skipSpace();
            take(',');
        }
        tree_.nodes.front().end = tree_.nodes.size();
        return std::move(tree_);
    }

private:
    struct Place {
        std::size_t at = 0;
        std::size_t line = 0;
        std::size_t node = 0;
    };

    void skipLine(const Place& start) {
        tree_.nodes.resize(start.node);
        tree_.fault.clear();
        tree_.damagedLines.push_back(start.line);
        at_ = std::min(text_.find_first_of("\r\n", start.at), text_.size());
        line_ = start.line;
    }

    void skipSpace() {
        while (at_ < text_.size()) {
            std::size_t end = at_ + 1;
            if (startsLineComment(text_.substr(at_))) {
                end = std::min(text_.find_first_of("\r\n", at_), text_.size());
            } else if (text_[at_] == '/' && text_.substr(at_).starts_with("/*") && !commentIsOpen_) {
                const std::size_t close = text_.find("*/", at_ + 2);
                commentIsOpen_ = close == std::string_view::npos;
                end = commentIsOpen_ ? at_ : close + 2;
            } else if (static_cast<unsigned char>(text_[at_]) > ' ') {
                return;
            }
            for (; at_ < end; ++at_) {
                const bool endsLine =
                    text_[at_] == '\n' || (text_[at_] == '\r' && !text_.substr(at_).starts_with("\r\n"));
                line_ += endsLine ? 1 : 0;
            }
        }
    }

    /// Also skips the space after it.
    bool take(char letter) {
        if (at_ == text_.size() || text_[at_] != letter) {
            return false;
        }
        ++at_;
        skipSpace();
        return true;
    }

    bool fail(const std::string& cause) {
        const std::string_view before = text_.substr(0, at_);
        const std::size_t column = at_ - (before.find_last_of("\r\n") + 1) + 1;
        tree_.fault = "line " + std::to_string(line_) + ", column " + std::to_string(column) + ": " + cause;
        return false;
    }

    bool failToFind(const std::string& wanted) {
        const std::string_view rest = text_.substr(at_, 200);
        return fail(rest.empty() ? "the file ends where " + wanted + " should follow"
                                 : wanted + " should stand before " +
                                       inQuotes(repairedUtf8(rest.substr(0, rest.find_first_of("\r\n")))));
    }

    std::optional<std::string_view> takeText() {
        std::size_t end = at_ + 1;
        while (end < text_.size() && text_[end] != '"' && text_[end] != '\n') {
            end += text_[end] == '\\' ? 2 : 1;
        }
        if (end >= text_.size() || text_[end] != '"') {
            fail("a text lacks its closing quotation mark");
            return std::nullopt;
        }
        const std::string_view text = text_.substr(at_ + 1, end - at_ - 1);
        at_ = end + 1;
        return text;
    }

    bool takeScalar(JsonNode node) {
        if (at_ < text_.size() && text_[at_] == '"') {
            const std::optional<std::string_view> text = takeText();
            if (!text) {
                return false;
            }
            node.kind = JsonKind::Text;
            node.text = *text;
        } else {
            const auto isPartOfWord = [](char letter) {
                return isDigit(letter) || isLetter(letter) || letter == '.' || letter == '-' || letter == '+';
            };
            const std::string_view rest = text_.substr(at_);
            node.text = rest.substr(0, std::ranges::find_if_not(rest, isPartOfWord) - rest.begin());
            node.kind = parseNumber(node.text) ? JsonKind::Number : JsonKind::Word;
            if (node.kind == JsonKind::Word &&
                !isOneOf(lowerCase(node.text),
                         {"true", "false", "null", "nan", "infinity", "-infinity", "inf", "-inf"})) {
                return failToFind("a value");
            }
            at_ += node.text.size();
        }
        node.end = tree_.nodes.size() + 1;
        tree_.nodes.push_back(node);
        return true;
    }

    bool takeMember(JsonKind within, std::size_t depth) {
        if (within == JsonKind::Array) {
            return takeValue({}, depth);
        }
        if (!text_.substr(at_).starts_with('"')) {
            return failToFind("a name in quotation marks");
        }
        const std::optional<std::string_view> key = takeText();
        if (!key) {
            return false;
        }
        skipSpace();
        return take(':') ? takeValue(*key, depth) : failToFind("a colon");
    }

    bool takeValue(std::string_view key, std::size_t depth) {
        progress_.throwIfCancelled();
        if (tree_.nodes.size() > kMaxJsonValues) {
            throw InputError("The file has more than 20 million JSON values, which is the limit.",
                             "data.file");
        }
        JsonNode node{.key = key, .line = static_cast<std::uint32_t>(line_)};
        if (at_ == text_.size() || (text_[at_] != '[' && text_[at_] != '{')) {
            return takeScalar(node);
        }
        if (depth > kMaxParsedNesting) {
            return fail("brackets are nested more than " + std::to_string(kMaxParsedNesting) +
                        " deep, which is the limit");
        }
        node.kind = text_[at_] == '[' ? JsonKind::Array : JsonKind::Object;
        const char close = node.kind == JsonKind::Array ? ']' : '}';
        JsonNode& container = tree_.nodes.emplace_back(node);
        take(text_[at_]);
        const auto closes = [&] { return at_ < text_.size() && text_[at_] == close; };
        bool sound = true;
        while (sound && !closes()) {
            sound = takeMember(node.kind, depth + 1);
            if (sound) {
                ++container.size;
                skipSpace();
                sound = take(',') || closes() || failToFind(std::string("a comma or ") + close);
            }
        }
        container.end = tree_.nodes.size();
        at_ += sound ? 1 : 0;
        return sound;
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t line_;
    bool commentIsOpen_ = false; ///< No later comment can end either.
    const Progress& progress_;
    JsonTree tree_;
};

} // namespace

std::vector<std::size_t> JsonTree::childrenOf(std::size_t node) const {
    std::vector<std::size_t> children;
    for (std::size_t child = node + 1; child < nodes[node].end; child = nodes[child].end) {
        children.push_back(child);
    }
    return children;
}

JsonTree parseJson(std::string_view text, std::size_t linesBefore, const Progress& progress) {
    return JsonParser(text, linesBefore, progress).parse();
}

bool startsLineComment(std::string_view text) {
    return text.starts_with("//") || text.starts_with('#') || text.starts_with("```");
}

std::string unescapedJson(std::string_view text) {
    constexpr std::size_t kUnicodeEscape = std::string_view("\\u00B0").size();
    std::string plain;
    while (!text.empty()) {
        std::u32string codes;
        for (std::uint32_t code = 0; text.starts_with("\\u") && text.size() >= kUnicodeEscape &&
                                     std::from_chars(&text[2], text.data() + kUnicodeEscape, code, 16).ptr ==
                                         text.data() + kUnicodeEscape;
             text.remove_prefix(kUnicodeEscape)) {
            codes += static_cast<char32_t>(std::max<std::uint32_t>(code, ' '));
        }
        if (!codes.empty()) {
            plain += utf8Of(codes);
            continue;
        }
        const bool escaped = text.front() == '\\' && text.size() > 1;
        text.remove_prefix(escaped ? 1 : 0);
        plain += escaped && std::string_view("bfnrt").find(text.front()) != std::string_view::npos
                     ? ' '
                     : text.front();
        text.remove_prefix(1);
    }
    return plain;
}

} // namespace dl::table
