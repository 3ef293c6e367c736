#include "core/platform/charsets.h"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

namespace dl::platform {

std::optional<std::string> toUtf8(std::string_view bytes, const char* charset, std::size_t unitBytes) {
    iconv_t opened = iconv_open("UTF-8", charset);
    if (reinterpret_cast<std::intptr_t>(opened) == -1) {
        return std::nullopt;
    }
    const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
    std::string text;
    std::array<char, 4096> buffer{};
    char* input = const_cast<char*>(bytes.data()); // iconv only reads it.
    std::size_t left = bytes.size();
    while (left >= unitBytes) {
        char* output = buffer.data();
        std::size_t room = buffer.size();
        const bool stopped = iconv(opened, &input, &left, &output, &room) == static_cast<std::size_t>(-1);
        const bool invalid = stopped && errno != E2BIG;
        text.append(buffer.data(), output);
        if (invalid && left >= unitBytes) {
            text += "\uFFFD";
            input += unitBytes;
            left -= unitBytes;
        }
    }
    return text;
}

} // namespace dl::platform
