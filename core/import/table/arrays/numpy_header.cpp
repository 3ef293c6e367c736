#include "core/import/table/arrays/numpy_header.h"

#include "core/base/text.h"
#include "core/import/table/arrays/stored_numbers.h"
#include "core/import/table/arrays/variable.h"
#include "core/import/table/encoding.h"
#include "core/import/table/limits.h"

#include <algorithm>
#include <array>
#include <charconv>

namespace dl::table {
namespace {

/// As much of Python as a header holds: {'descr': [('u', '<f8', (3,))], 'fortran_order': False, 'shape':
/// (9,)}.
struct PythonValue {
    enum class Kind { Word, Text, Tuple, List, Dictionary };

    Kind kind = Kind::Word;
    std::string text;
    std::vector<PythonValue> items; ///< A dictionary's keys and values alternate.
};

class PythonParser {
public:
    explicit PythonParser(std::string_view source) : rest_(source) {}

    PythonValue takeValue(std::size_t depth = 0) {
        if (depth > 2 * kMaxParsedNesting || ++values_ > kMaxArrays) {
            failOnDamagedNpy("its header holds too many fields");
        }
        const char first = peek();
        if (first == '\'' || first == '"') {
            return {PythonValue::Kind::Text, takeText()};
        }
        const std::size_t bracket = std::string_view("([{").find(first);
        if (bracket == std::string_view::npos) {
            const std::string_view word = rest_.substr(0, rest_.find_first_of(" ,:)]}'\"", 1));
            rest_.remove_prefix(word.size());
            // Python 2 marks a text with a u.
            return word == "u" ? takeValue(depth + 1) : PythonValue{.text = repairedUtf8(word)};
        }
        PythonValue group{bracket == 0   ? PythonValue::Kind::Tuple
                          : bracket == 1 ? PythonValue::Kind::List
                                         : PythonValue::Kind::Dictionary};
        for (rest_.remove_prefix(1); peek() != ")]}"[bracket];) {
            group.items.push_back(takeValue(depth + 1));
        }
        rest_.remove_prefix(1);
        return group;
    }

private:
    char peek() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" ,:\n"), rest_.size()));
        if (rest_.empty()) {
            failOnDamagedNpy("its header ends too early");
        }
        return rest_.front();
    }

    std::string takeText() {
        const std::array<char, 2> stops{rest_.front(), '\\'};
        std::string text;
        for (rest_.remove_prefix(1);;) {
            const std::size_t stop = rest_.find_first_of({stops.data(), stops.size()});
            if (stop == std::string_view::npos || stop + 1 == rest_.size()) {
                failOnDamagedNpy("its header ends too early");
            }
            text += repairedUtf8(rest_.substr(0, stop));
            const bool ends = rest_[stop] != '\\';
            rest_.remove_prefix(stop + 1);
            if (ends) {
                return text;
            }
            text += takeEscape();
        }
    }

    /// What follows a backslash. A tab or a line end in a name becomes a space.
    std::string takeEscape() {
        const char mark = rest_.front();
        const std::string_view digits = rest_.substr(1, mark == 'x'   ? 2
                                                        : mark == 'u' ? 4
                                                        : mark == 'U' ? 8
                                                                      : 0);
        rest_.remove_prefix(1 + digits.size());
        std::uint32_t code =
            mark == '\\' || mark == '\'' || mark == '"' ? static_cast<unsigned char>(mark) : ' ';
        std::from_chars(digits.data(), digits.data() + digits.size(), code, 16);
        return utf8Of(std::u32string(1, std::max<char32_t>(code, U' ')));
    }

    std::string_view rest_;
    std::size_t values_ = 0;
};

const PythonValue& entryOf(const PythonValue& dictionary, const std::string& key) {
    for (std::size_t index = 0; index + 1 < dictionary.items.size(); index += 2) {
        if (dictionary.items[index].text == key) {
            return dictionary.items[index + 1];
        }
    }
    failOnDamagedNpy("its header lacks " + key);
}

std::vector<std::size_t> npyShapeOf(const PythonValue& tuple) {
    if (tuple.kind != PythonValue::Kind::Tuple) {
        failOnDamagedNpy("its shape holds " + inQuotes(tuple.text));
    }
    std::vector<std::size_t> shape;
    for (const PythonValue& item : tuple.items) {
        // Python 2 ends a long integer in L.
        const double extent = parseNumber(item.text.substr(0, item.text.find('L'))).value_or(-1);
        if (extent < 0) {
            failOnDamagedNpy("its shape holds " + inQuotes(item.text));
        }
        shape.push_back(static_cast<std::size_t>(std::min<double>(extent, kMaxCells + 1)));
    }
    return shape;
}

/// Sizes stop growing just beyond that of any file, so that they cannot overflow.
std::size_t cappedBytes(std::size_t bytes) {
    return std::min(bytes, kMaxFileBytes + 1);
}

NpyField plainNpyField(const std::string& type) {
    NpyField field{.type = type.empty() ? "?" : type};
    field.pickled = field.letter() == 'O';
    if (std::size_t size = 0;
        !field.pickled && type.size() > 2 &&
        std::from_chars(type.data() + 2, type.data() + type.size(), size).ec == std::errc()) {
        field.bytes = cappedBytes(cappedBytes(size) * (field.letter() == 'U' ? 4 : 1));
    }
    return field;
}

/// A type is a text, a list of (name, type) or (name, type, shape), or a pair of a type and its shape or
/// notes.
NpyField npyFieldOf(const PythonValue& type) {
    if (type.kind == PythonValue::Kind::Tuple && type.items.size() == 2) {
        NpyField field = npyFieldOf(type.items[0]);
        if (type.items[1].kind == PythonValue::Kind::Tuple) {
            const std::vector<std::size_t> outer = npyShapeOf(type.items[1]);
            field.shape.insert(field.shape.begin(), outer.begin(), outer.end());
        }
        return field;
    }
    if (type.kind != PythonValue::Kind::List) {
        return plainNpyField(type.text);
    }
    NpyField record{.bytes = 0};
    for (const PythonValue& entry : type.items) {
        if (entry.items.size() < 2) {
            failOnDamagedNpy("a field has no type");
        }
        NpyField& member = record.members.emplace_back(npyFieldOf(entry.items[1]));
        // A field with a title has (title, name).
        member.name = entry.items[0].items.empty() ? entry.items[0].text : entry.items[0].items.back().text;
        if (entry.items.size() > 2) {
            const std::vector<std::size_t> outer = npyShapeOf(entry.items[2]);
            member.shape.insert(member.shape.begin(), outer.begin(), outer.end());
        }
        record.pickled |= member.pickled;
        record.bytes =
            record.bytes && member.bytes
                ? std::optional(cappedBytes(*record.bytes + *member.bytes * elementsIn(member.shape)))
                : std::nullopt;
    }
    return record;
}

} // namespace

void failOnDamagedNpy(const std::string& cause) {
    throw InputError("The NumPy file is damaged or cut short (" + cause + ").", "data.file");
}

NpyHeader takeNpyHeader(std::string_view& bytes) {
    const std::size_t start = bytes.size() > 6 && bytes[6] == 1 ? 10 : 12;
    const std::size_t length =
        bytes.size() < start ? 0 : storedWord(bytes.substr(8, start - 8), std::endian::little);
    if (!bytes.starts_with(kNpySignature) || bytes.size() < start + length) {
        failOnDamagedNpy("its header is not whole");
    }
    const PythonValue dictionary = PythonParser(bytes.substr(start, length)).takeValue();
    bytes.remove_prefix(start + length);
    return {npyFieldOf(entryOf(dictionary, "descr")), npyShapeOf(entryOf(dictionary, "shape")),
            entryOf(dictionary, "fortran_order").text == "True"};
}

} // namespace dl::table
