#include "core/table/arrays/stored_numbers.h"

namespace dl::table {
namespace {

double numberInWord(std::uint64_t word, NumberType type) {
    if (type.kind == NumberKind::Float) {
        return type.bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(word))
                               : std::bit_cast<double>(word);
    }
    const std::size_t spareBits = 64 - 8 * type.bytes;
    return type.kind == NumberKind::Unsigned
               ? static_cast<double>(word)
               : static_cast<double>(static_cast<std::int64_t>(word << spareBits) >> spareBits);
}

} // namespace

std::uint64_t storedWord(std::string_view bytes, std::endian order) {
    std::uint64_t word = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        word = word << 8U |
               static_cast<unsigned char>(bytes[order == std::endian::big ? i : bytes.size() - 1 - i]);
    }
    return word;
}

std::vector<double> storedNumbers(std::string_view bytes, NumberType type, std::size_t stride) {
    stride = stride == 0 ? type.bytes : stride;
    std::vector<double> numbers;
    numbers.reserve(bytes.size() / stride + 1);
    for (std::size_t at = 0; at + type.bytes <= bytes.size(); at += stride) {
        numbers.push_back(numberInWord(storedWord(bytes.substr(at, type.bytes), type.order), type));
    }
    return numbers;
}

} // namespace dl::table
