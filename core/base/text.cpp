#include "core/base/text.h"

#include "core/base/leading_number.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <charconv>
#include <cmath>
#include <numeric>

namespace dl {
namespace {

constexpr std::size_t kLongestQuotation = 60;

std::size_t editDistance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

} // namespace

std::string exactText(double value) {
    std::array<char, 32> buffer{};
    char* const last = buffer.data() + buffer.size();
    // The shortest form of 100000 is 1e+05, which a script would not read as a count.
    const bool whole = std::abs(value) < 1e15 && value == std::trunc(value);
    return {buffer.data(), whole ? std::to_chars(buffer.data(), last, value, std::chars_format::fixed).ptr
                                 : std::to_chars(buffer.data(), last, value).ptr};
}

std::string roundedText(double value, int digits) {
    if (std::isinf(value)) {
        return value > 0 ? "∞" : "−∞";
    }
    if (std::abs(value) >= std::pow(10, digits) - 0.5 && std::abs(value) < 1e7) {
        return exactText(std::round(value));
    }
    std::array<char, 32> buffer{};
    char* const last = buffer.data() + buffer.size();
    return {buffer.data(), std::to_chars(buffer.data(), last, value, std::chars_format::general, digits).ptr};
}

double roundedValue(double value, int digits) {
    return parseNumber(roundedText(value, digits)).value_or(value);
}

std::optional<double> parseNumber(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = readLeadingNumber(text, value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
        return std::nullopt;
    }
    return value;
}

std::optional<double> parseTypedNumber(std::string_view text) {
    std::string plain(trimmed(text));
    std::ranges::replace(plain, ',', '.');
    if (const std::string_view minus = "−"; plain.starts_with(minus)) {
        plain.replace(0, minus.size(), 1, '-');
    }
    return parseNumber(plain);
}

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view kSpace = " \t\r\n";
    const std::size_t first = text.find_first_not_of(kSpace);
    return first == std::string_view::npos ? text.substr(0, 0)
                                           : text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
    std::vector<std::string> parts;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find_first_of(separators), text.size());
        if (const std::string_view part = trimmed(text.substr(0, end)); !part.empty()) {
            parts.emplace_back(part);
        }
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return parts;
}

std::string join(std::span<const std::string> parts, std::string_view separator) {
    std::string whole;
    for (const std::string& part : parts) {
        if (&part != parts.data()) {
            whole += separator;
        }
        whole += part;
    }
    return whole;
}

std::string inQuotes(std::string_view text) {
    std::size_t end = std::min(text.size(), kLongestQuotation);
    // Never cut inside a UTF-8 sequence.
    while (end > 0 && end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U) {
        --end;
    }
    return "“" + std::string(text.substr(0, end)) + (end < text.size() ? "…”" : "”");
}

std::string nearestWord(std::string_view word, std::span<const std::string> candidates) {
    assert(!candidates.empty());
    word = word.substr(0, kLongestQuotation);
    return std::ranges::min(candidates, {},
                            [&](const std::string& each) { return editDistance(word, each); });
}

std::string csvCell(std::string_view text) {
    const bool looksLikeFormula = text.find_first_of("=+-@\t\r") == 0 && !parseNumber(text);
    std::string cell = looksLikeFormula ? "'" : "";
    for (const char letter : text) {
        cell.append(letter == '"' ? 2 : 1, letter);
    }
    return text.find_first_of(",;\"\t\r\n") == std::string_view::npos ? cell : '"' + cell + '"';
}

} // namespace dl
