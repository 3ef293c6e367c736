#include "core/platform/charsets.h"

#include "core/platform/windows/system.h"

#include <cstdlib>

namespace dl::platform {
namespace {

std::wstring utf16OfUnits(std::string_view bytes, std::size_t unitBytes, bool bigEndian) {
    std::wstring text;
    for (; bytes.size() >= unitBytes; bytes.remove_prefix(unitBytes)) {
        char32_t code = 0;
        for (std::size_t place = 0; place < unitBytes; ++place) {
            code = code << 8U | static_cast<unsigned char>(bytes[bigEndian ? place : unitBytes - 1 - place]);
        }
        if (code > 0xFFFF && code <= 0x10FFFF) {
            text += static_cast<wchar_t>(0xD7C0 + (code >> 10U));
            code = 0xDC00 + (code & 0x3FFU);
        }
        text += static_cast<wchar_t>(code <= 0xFFFF ? code : 0xFFFD);
    }
    return text;
}

} // namespace

std::optional<std::string> toUtf8(std::string_view bytes, const char* charset, std::size_t unitBytes) {
    const std::string_view name = charset;
    if (unitBytes > 1) {
        return utf8From(utf16OfUnits(bytes, unitBytes, name.ends_with("BE")));
    }
    const UINT codePage = name == "UTF-8" ? CP_UTF8 : name.starts_with("CP") ? std::atoi(charset + 2) : 0;
    return codePage != 0 && ::IsValidCodePage(codePage) != 0
               ? std::optional(utf8From(utf16From(bytes, codePage)))
               : std::nullopt;
}

} // namespace dl::platform
