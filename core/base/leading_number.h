#pragma once

#include <charconv>
#include <string_view>

// libc++ reads no floating-point numbers before its version 20.
#ifndef __cpp_lib_to_chars
#include <fast_float/fast_float.h>
#endif

namespace dl {

/// As std::from_chars, except that a number beyond the range of a double may come back as an infinity.
inline std::from_chars_result readLeadingNumber(std::string_view text, double& value) {
#ifdef __cpp_lib_to_chars
    return std::from_chars(text.data(), text.data() + text.size(), value);
#else
    const auto [end, fault] = fast_float::from_chars(text.data(), text.data() + text.size(), value);
    return {end, fault};
#endif
}

} // namespace dl
