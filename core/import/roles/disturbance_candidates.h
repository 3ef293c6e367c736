// The columns of a table that may be measured disturbances, by what drives them.
#pragma once

#include "core/import/import.h"

namespace dl {

struct DisturbanceCandidate {
    std::string reference; ///< by which settings can name the column
    /// Whether the input or the output explains it, as they do a second sensor. Such a column is no
    /// disturbance, unless somebody moved it together with the input.
    bool isDriven = false;
    double share = 0; ///< of the tracked state that it explains beyond the input
};

/// The signals that `roles` leave free, without set-points and without smooth signals that the plant drives.
/// Those that explain most of the `tracked` state come first.
std::vector<DisturbanceCandidate> disturbanceCandidates(const Table& table, const ColumnRoles& roles,
                                                        std::size_t tracked);

/// The column's name, or its number where the name would be misread.
std::string referenceTo(const Table& table, std::size_t column);

} // namespace dl
