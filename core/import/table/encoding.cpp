#include "core/import/table/encoding.h"

#include "core/base/error.h"
#include "core/platform/charsets.h"

#include <algorithm>
#include <array>

namespace dl::table {
namespace {

using namespace std::string_view_literals;

struct Charset {
    const char* iconvName;
    const char* shownName;
    std::size_t unitBytes = 1;
};

constexpr Charset kUtf8{"UTF-8", "UTF-8"};
constexpr Charset kUtf16Little{"UTF-16LE", "UTF-16", 2};
constexpr Charset kUtf16Big{"UTF-16BE", "UTF-16", 2};
constexpr Charset kWindows1252{"CP1252", "Windows-1252"};
constexpr std::size_t kSniffedBytes = 4096;

/// Bytes that mean nothing in the charset become U+FFFD, which no number contains.
std::string convertedToUtf8(std::string_view bytes, const Charset& charset) {
    std::optional<std::string> text = platform::toUtf8(bytes, charset.iconvName, charset.unitBytes);
    if (!text) {
        throw InputError(std::string("This system cannot convert ") + charset.shownName + ".",
                         "data.encoding");
    }
    return std::move(*text);
}

/// The length of the well-formed sequence at the front, or 0.
std::size_t utf8SequenceLength(std::string_view bytes) {
    const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(bytes[i]); };
    const unsigned lead = byte(0);
    if (lead < 0x80) {
        return 1;
    }
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || bytes.size() < size) {
        return 0;
    }
    unsigned code = lead & (0x7FU >> size);
    for (std::size_t i = 1; i < size; ++i) {
        if ((byte(i) & 0xC0U) != 0x80U) {
            return 0;
        }
        code = code << 6U | (byte(i) & 0x3FU);
    }
    const bool overlong = code < (size == 4 ? 0x10000U : size == 3 ? 0x800U : 0x80U);
    return overlong || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : size;
}

std::size_t validUtf8Prefix(std::string_view bytes) {
    std::size_t end = 0;
    while (end < bytes.size()) {
        const std::size_t size = utf8SequenceLength(bytes.substr(end));
        if (size == 0) {
            break;
        }
        end += size;
    }
    return end;
}

/// Digits in UTF-16 leave every other byte zero.
std::optional<Charset> unmarkedUtf16(std::string_view bytes) {
    bytes = bytes.substr(0, kSniffedBytes);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
    }
    const auto [few, many] = std::minmax(zeros[0], zeros[1]);
    if (3 * many <= bytes.size() || 10 * few > many) {
        return std::nullopt;
    }
    return zeros[0] > zeros[1] ? kUtf16Big : kUtf16Little;
}

std::optional<Charset> takeByteOrderMark(std::string& bytes) {
    constexpr std::array<std::pair<std::string_view, Charset>, 4> kMarks{{
        {"\xEF\xBB\xBF"sv, kUtf8},
        {"\xFF\xFE\0\0"sv, {"UTF-32LE", "UTF-32", 4}},
        {"\xFF\xFE"sv, kUtf16Little},
        {"\xFE\xFF"sv, kUtf16Big},
    }};
    for (const auto& [mark, charset] : kMarks) {
        if (bytes.starts_with(mark)) {
            bytes.erase(0, mark.size());
            return charset;
        }
    }
    return std::nullopt;
}

Charset charsetFor(Encoding encoding, std::string_view bytes) {
    switch (encoding) {
    case Encoding::Auto:
        return unmarkedUtf16(bytes).value_or(kUtf8);
    case Encoding::Utf16:
        return unmarkedUtf16(bytes).value_or(kUtf16Little);
    case Encoding::Windows1252:
        return kWindows1252;
    case Encoding::Windows1250:
        return {"CP1250", "Windows-1250"};
    case Encoding::Windows1251:
        return {"CP1251", "Windows-1251"};
    case Encoding::MacRoman:
        return {"MACINTOSH", "Mac Roman"};
    case Encoding::ShiftJis:
        return {"CP932", "Shift JIS"};
    case Encoding::Utf8:
        break;
    }
    return kUtf8;
}

void refuseBinary(std::string_view text) {
    // Loggers that reserve their file in advance leave zeros at its end.
    text = text.substr(0, text.find_last_not_of('\0') + 1).substr(0, kSniffedBytes);
    const std::size_t controls = std::ranges::count_if(text, [](unsigned char byte) {
        return byte < ' ' && "\t\n\r\x1B"sv.find(static_cast<char>(byte)) == std::string_view::npos;
    });
    if (controls > 4 && controls > text.size() / 16) {
        throw InputError("The file is not a text table, a MATLAB or NumPy file or an .xlsx workbook.",
                         "data.file");
    }
}

} // namespace

std::string repairedUtf8(std::string_view bytes) {
    static const auto upperHalf = [] {
        std::array<std::string, 128> letters;
        for (std::size_t i = 0; i < letters.size(); ++i) {
            letters[i] = convertedToUtf8(std::string(1, static_cast<char>(i + 128)), kWindows1252);
        }
        return letters;
    }();
    std::string text;
    while (!bytes.empty()) {
        const std::size_t valid = validUtf8Prefix(bytes);
        text += bytes.substr(0, valid);
        if (valid < bytes.size()) {
            text += upperHalf[static_cast<unsigned char>(bytes[valid]) - 128];
        }
        bytes.remove_prefix(std::min(valid + 1, bytes.size()));
    }
    return text;
}

std::string utf8Of(std::u32string_view codes) {
    std::string units;
    const auto add = [&](char32_t unit) {
        units += {static_cast<char>(unit), static_cast<char>(unit >> 8U)};
    };
    for (const char32_t code : codes) {
        if (code > 0xFFFF) {
            add(0xD7C0 + (code >> 10U));
        }
        add(code > 0xFFFF ? 0xDC00 + (code & 0x3FFU) : code);
    }
    return convertedToUtf8(units, kUtf16Little);
}

DecodedText decodeText(std::string bytes, Encoding encoding) {
    const std::optional<Charset> marked = takeByteOrderMark(bytes);
    const Charset charset = marked ? *marked : charsetFor(encoding, bytes);
    DecodedText decoded{.encoding = charset.shownName};
    if (decoded.encoding != kUtf8.shownName) {
        bytes = convertedToUtf8(bytes, charset);
    }
    refuseBinary(bytes);
    if (validUtf8Prefix(bytes) < bytes.size()) {
        bytes = repairedUtf8(bytes);
        decoded.encoding = kWindows1252.shownName;
        decoded.warning = "The file is not valid UTF-8 and was read as Windows-1252. If names or units look "
                          "wrong, set data.encoding.";
    }
    bytes.erase(bytes.find_last_not_of("\0\x1A"sv) + 1);
    decoded.text = std::move(bytes);
    return decoded;
}

} // namespace dl::table
