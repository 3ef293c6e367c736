#include "core/import/table/arrays/stored_numbers.h"

#include <cmath>

namespace dl::table {
namespace {

/// IEEE 754 binary16: a sign, five bits of exponent and ten of fraction.
double halfPrecision(std::uint64_t word) {
    const auto exponent = static_cast<int>(word >> 10U & 31U);
    const auto fraction = static_cast<double>(word & 1023U);
    const double size = exponent == 0   ? std::ldexp(fraction, -24)
                        : exponent < 31 ? std::ldexp(1024 + fraction, exponent - 25)
                        : fraction == 0 ? INFINITY
                                        : NAN;
    return (word & 0x8000U) != 0 ? -size : size;
}

double numberInWord(std::uint64_t word, NumberType type) {
    if (type.kind == NumberKind::Float) {
        return type.bytes == 2   ? halfPrecision(word)
               : type.bytes == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(word))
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

std::vector<double> storedNumbers(std::string_view bytes, NumberType type) {
    std::vector<double> numbers;
    numbers.reserve(bytes.size() / type.bytes);
    for (std::size_t at = 0; at + type.bytes <= bytes.size(); at += type.bytes) {
        numbers.push_back(numberInWord(storedWord(bytes.substr(at, type.bytes), type.order), type));
    }
    return numbers;
}

} // namespace dl::table
