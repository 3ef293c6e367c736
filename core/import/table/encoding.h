// From the bytes of a text file to UTF-8.
#pragma once

#include "core/import/table/table.h"

#include <string_view>

namespace dl::table {

struct DecodedText {
    std::string text;     ///< Valid UTF-8 without a byte-order mark.
    std::string encoding; ///< In words.
    std::string warning;  ///< Set when the encoding had to be assumed.
};

/// A byte-order mark overrules the choice. Throws InputError when the bytes are not text.
DecodedText decodeText(std::string bytes, Encoding encoding);

/// Keeps what is UTF-8 and reads every other byte as Windows-1252.
std::string repairedUtf8(std::string_view bytes);

/// Takes code points or UTF-16 units. What is no character becomes U+FFFD.
std::string utf8Of(std::u32string_view codes);

} // namespace dl::table
