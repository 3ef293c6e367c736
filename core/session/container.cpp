#include "core/session/container.h"

#include "core/base/error.h"

#include <zlib.h>

#include <charconv>
#include <cstdint>

namespace dl {
namespace {

std::uint64_t checksumOf(std::string_view contents) {
    return crc32_z(0, reinterpret_cast<const Bytef*>(contents.data()), contents.size());
}

/// Takes the line "NAME NUMBER" off the front.
std::uint64_t takeHeaderField(std::string_view& rest, const std::string& name) {
    const std::size_t end = rest.find('\n');
    if (end == std::string_view::npos) {
        throw InputError("it is truncated: it ends inside its header");
    }
    const std::string_view line = rest.substr(0, end);
    std::uint64_t value = 0;
    const char* const last = line.data() + line.size();
    if (!line.starts_with(name + " ") ||
        std::from_chars(line.data() + name.size() + 1, last, value).ptr != last) {
        throw InputError("it was altered: the line “" + name + "” of its header is malformed");
    }
    rest.remove_prefix(end + 1);
    return value;
}

} // namespace

std::string sessionHeader(std::string_view contents) {
    return std::string(kSessionSignature) + "format " + std::to_string(kSessionFormat) + "\nbytes " +
           std::to_string(contents.size()) + "\ncrc32 " + std::to_string(checksumOf(contents)) + "\n";
}

SessionContents sessionContents(std::string_view file) {
    if (!file.starts_with(kSessionSignature)) {
        throw InputError(file.empty() ? "it is truncated: it is empty"
                         : kSessionSignature.starts_with(file)
                             ? "it is truncated: it ends inside its signature"
                         : file.starts_with("DirectLoop session\r")
                             ? "it was altered: its line ends were converted. Send it as a binary file"
                             : "it is not a DirectLoop session");
    }
    file.remove_prefix(kSessionSignature.size());
    const std::uint64_t format = takeHeaderField(file, "format");
    if (format > kSessionFormat) {
        throw InputError("it was saved by a newer DirectLoop, in format " + std::to_string(format) +
                         ", and this one reads up to format " + std::to_string(kSessionFormat));
    }
    const std::uint64_t bytes = takeHeaderField(file, "bytes");
    const std::uint64_t checksum = takeHeaderField(file, "crc32");
    const bool intact = checksum == checksumOf(file);
    if (file.size() < bytes && !intact) {
        throw InputError("it is truncated: " + std::to_string(file.size()) + " of " + std::to_string(bytes) +
                         " bytes are there");
    }
    if (format == 0 || file.size() != bytes || !intact) {
        throw InputError(
            "it was altered or damaged: its contents do not match its header's length and checksum");
    }
    return {static_cast<int>(format), file};
}

} // namespace dl
