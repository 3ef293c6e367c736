// The frame around a session's contents: signature, format version, length and checksum.
#pragma once

#include <string>
#include <string_view>

namespace dl {

inline constexpr int kSessionFormat = 7;
inline constexpr std::size_t kMaxSessionBytes = std::size_t{4} << 30U;
inline constexpr std::string_view kSessionSignature = "DirectLoop session\n";

/// The lines that precede `contents` in a file.
std::string sessionHeader(std::string_view contents);

struct SessionContents {
    int format = 0;
    std::string_view text;
};

/// The contents of a whole file. Throws an InputError that says whether it is foreign, newer, cut short or
/// altered.
SessionContents sessionContents(std::string_view file);

} // namespace dl
