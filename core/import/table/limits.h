// The sizes beyond which a data file is refused.
#pragma once

#include "core/base/error.h"

#include <cstddef>
#include <string>

namespace dl::table {

inline constexpr std::size_t kMaxFileBytes = std::size_t{512} << 20U;
inline constexpr std::size_t kMaxUnpackedBytes = std::size_t{512} << 20U;
inline constexpr std::size_t kMaxColumns = 1024;
inline constexpr std::size_t kMaxCells = 50'000'000;
inline constexpr std::size_t kMaxNesting = 16;
/// The insides of objects lie deeper than any path that the user sees.
inline constexpr std::size_t kMaxParsedNesting = 64;
inline constexpr std::size_t kMaxJsonValues = 20'000'000;
inline constexpr std::size_t kMaxArrays = 1'000'000;
/// For the process that reads MATLAB v7.3. It gets one more second of processor time for each MiB of the
/// file.
inline constexpr std::size_t kHdf5Seconds = 20;
inline constexpr std::size_t kHdf5MemoryBytes = std::size_t{2} << 30U;

inline void checkUnpackedSize(std::size_t bytes) {
    if (bytes > kMaxUnpackedBytes) {
        throw InputError("The file unpacks to more than " + std::to_string(kMaxUnpackedBytes >> 20U) +
                             " MiB, which is the limit.",
                         "data.file");
    }
}

inline void checkTableSize(std::size_t columns, std::size_t cells) {
    if (columns > kMaxColumns) {
        throw InputError("The file has more than " + std::to_string(kMaxColumns) +
                             " columns, which is the limit. Each signal belongs in one column.",
                         "data.file");
    }
    if (cells > kMaxCells) {
        throw InputError("The file has more than 50 million cells, which is the limit.", "data.file");
    }
}

} // namespace dl::table
