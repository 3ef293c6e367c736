// The system's tables of character sets.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dl::platform {

/// `charset` is a name that iconv knows, whose code units have `unitBytes` each. Units that mean nothing in
/// it become U+FFFD. Empty if the system lacks that character set.
std::optional<std::string> toUtf8(std::string_view bytes, const char* charset, std::size_t unitBytes);

} // namespace dl::platform
