#include "core/control/export/c_text.h"

#include "core/base/error.h"
#include "core/base/text.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <tuple>

namespace dl {
namespace {

std::string bracedFloats(std::span<const double> values) {
    constexpr std::size_t kInALine = 9;
    std::string text = "{";
    for (std::size_t index = 0; index < values.size(); ++index) {
        text += (index == 0 ? "" : index % kInALine == 0 ? ",\n     " : ", ") + cFloat(values[index]);
    }
    return text + "}";
}

/// The bytes of the UTF-8 character at the front, if it is whole and prints as itself; else 0.
std::size_t printableBytes(std::string_view text) {
    const auto first = static_cast<unsigned char>(text.front());
    const std::size_t size = first < 0x80   ? 1
                             : first < 0xC2 ? 0
                             : first < 0xE0 ? 2
                             : first < 0xF0 ? 3
                             : first < 0xF5 ? 4
                                            : 0;
    if (size == 0 || size > text.size()) {
        return 0;
    }
    char32_t code = size == 1 ? first : first & (0xFFU >> (size + 1));
    for (const char byte : text.substr(1, size - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80) {
            return 0;
        }
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    const auto within = [&](char32_t lower, char32_t upper) { return lower <= code && code <= upper; };
    // Compilers warn of the marks that turn the direction of writing.
    const bool hidden = code < 0x20 || within(0x7F, 0x9F) || within(0x200B, 0x200F) ||
                        within(0x2028, 0x202E) || within(0x2066, 0x2069) || within(0xD800, 0xDFFF);
    return hidden ? 0 : size;
}

} // namespace

std::string cFloat(double value) {
    if (!(std::abs(value) <= std::numeric_limits<float>::max())) {
        throw InputError("The controller holds the number " + roundedText(value) +
                         ", which a float cannot. Give the data in other units.");
    }
    const float single = std::abs(value) < std::numeric_limits<float>::min() ? 0 : static_cast<float>(value);
    std::array<char, 32> digits{};
    const std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), single).ptr);
    return text + (text.find_first_of(".e") == std::string::npos ? ".0f" : "f");
}

std::string cCommentText(std::string_view text) {
    constexpr std::size_t kLongest = 400;
    std::string safe;
    while (!text.empty() && safe.size() < kLongest) {
        const std::size_t size = printableBytes(text);
        const std::string pair{safe.empty() ? ' ' : safe.back(), text.front()};
        // Two question marks start a trigraph.
        safe += pair == "*/" || pair == "/*" || pair == "??" ? " " : "";
        safe += size == 0 ? " " : text.front() == '\\' ? "∖" : text.substr(0, size);
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return safe + (text.empty() ? "" : "...");
}

void requireCName(std::string_view name) {
    constexpr std::size_t kLongest = 48;
    const auto isLetter = [](char letter) { return (letter | 0x20) >= 'a' && (letter | 0x20) <= 'z'; };
    const auto mayFollow = [&](char letter) {
        return isLetter(letter) || letter == '_' || (letter >= '0' && letter <= '9');
    };
    if (name.empty() || name.size() > kLongest || (!isLetter(name.front()) && name.front() != '_') ||
        !std::ranges::all_of(name, mayFollow)) {
        throw InputError("The name " + inQuotes(name) + " is not a C identifier. Use up to " +
                         std::to_string(kLongest) + " letters, digits and underscores, with no digit first.");
    }
    static const std::vector<std::string> taken = split(
        "auto break case char const continue default do double else enum extern float for goto if inline int "
        "long register restrict return short signed sizeof static struct switch typedef union unsigned void "
        "volatile while assert ctype errno features limits math stdarg stdbool stddef stdint stdio stdlib "
        "string time",
        " ");
    if (std::ranges::find(taken, name) != taken.end()) {
        throw InputError("The name " + inQuotes(name) +
                         " is a keyword or a standard header of C. Choose another identifier.");
    }
    // On every system, since an export is carried to others.
    std::string lower(name);
    std::ranges::transform(lower, lower.begin(), [&](char letter) {
        return isLetter(letter) ? static_cast<char>(letter | 0x20) : letter;
    });
    const bool isPort = lower.size() == 4 && (lower.starts_with("com") || lower.starts_with("lpt")) &&
                        lower[3] >= '1' && lower[3] <= '9';
    if (isPort || lower == "con" || lower == "prn" || lower == "aux" || lower == "nul") {
        throw InputError(
            "The name " + inQuotes(name) +
            " stands for a device on Windows, where no file can have it. Choose another identifier.");
    }
}

std::string filledTemplate(std::string_view text, const TemplateWords& words) {
    std::string filled;
    for (std::size_t open = text.find('@'); open != std::string_view::npos; open = text.find('@')) {
        const std::size_t close = text.find('@', open + 1);
        filled.append(text.substr(0, open)).append(words.at(text.substr(open + 1, close - open - 1)));
        text.remove_prefix(close + 1);
    }
    return filled.append(text);
}

std::string cLength(std::size_t count) {
    return "[" + std::to_string(std::max<std::size_t>(count, 1)) + "]";
}

void CProgram::addPart(std::string_view code, const std::vector<std::string>& fields) {
    parts_.push_back(code);
    fields_.insert(fields_.end(), fields.begin(), fields.end());
}

std::vector<std::string> CProgram::fields() const {
    std::vector<std::string> ordered = fields_;
    // An AVR reaches only the first 64 bytes with one instruction, so the arrays must not take those.
    std::ranges::stable_sort(ordered, {}, [](const std::string& field) {
        return std::tuple{field.starts_with("uint8_t "), field.starts_with("short "),
                          field.find('[') != std::string::npos};
    });
    return ordered;
}

void CProgram::define(const std::string& definition, std::string_view remark) {
    const std::string comment = remark.empty() ? "" : "/* " + std::string(remark) + " */";
    const bool tall = definition.find('\n') != std::string::npos;
    text_ += (comment.empty() ? definition
              : tall          ? comment + "\n" + definition
                              : definition + " " + comment) +
             "\n";
}

void CProgram::whole(std::string_view name, std::size_t value, std::string_view remark) {
    define("#define " + std::string(name) + " " + std::to_string(value), remark);
}

void CProgram::count(std::string_view name, std::size_t value, std::string_view remark) {
    define("static const unsigned long " + std::string(name) + " = " + std::to_string(value) + "UL;", remark);
}

void CProgram::number(std::string_view name, double value, std::string_view remark) {
    define("static const float " + std::string(name) + " = " + cFloat(value) + ";", remark);
}

void CProgram::list(std::string_view name, std::span<const double> values, std::string_view remark) {
    define("static const float " + std::string(name) + "[" + std::to_string(values.size()) +
               "] IN_FLASH = " + bracedFloats(values) + ";",
           remark);
}

void CProgram::table(std::string_view name, const CRows& rows, std::size_t columns, std::string_view remark) {
    const CRows zeros{std::vector<double>(columns)};
    const CRows& written = rows.empty() ? zeros : rows;
    std::string definition = "static const float " + std::string(name) + "[" +
                             std::to_string(written.size()) + "][" + std::to_string(columns) +
                             "] IN_FLASH = {\n";
    for (const std::vector<double>& row : written) {
        definition += "    " + bracedFloats(row) + ",\n";
    }
    define(definition + "};", remark);
}

} // namespace dl
