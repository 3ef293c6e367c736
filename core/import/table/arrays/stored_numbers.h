// Numbers as binary files store them.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

namespace dl::table {

enum class NumberKind { Signed, Unsigned, Float };

struct NumberType {
    NumberKind kind = NumberKind::Unsigned;
    std::size_t bytes = 1; ///< 1, 2, 4 or 8; a Float has at least 2.
    std::endian order = std::endian::little;
};

/// All of the bytes, which are at most 8, as one unsigned number.
std::uint64_t storedWord(std::string_view bytes, std::endian order);

/// Every whole number in the bytes.
std::vector<double> storedNumbers(std::string_view bytes, NumberType type);

} // namespace dl::table
