// A few missing rows, filled in so that they do not cut the record.
#pragma once

#include "core/import/segment.h"

namespace dl::importing {

inline constexpr std::size_t kLongestBridge = 5;

/// Decides which holes in a record are short and calm enough to be filled.
class BridgeBuilder {
public:
    explicit BridgeBuilder(const Segment& record);

    /// Whether that many rows may be filled in between two whole rows of the record.
    bool canBridge(std::size_t before, std::size_t after, std::size_t missing) const;

    /// Appends those rows. They keep what the record's incomplete rows hold; otherwise the states are
    /// interpolated and the input is held.
    void bridge(std::size_t before, std::size_t after, std::size_t missing, Segment& onto) const;

private:
    const Segment& record_;
    std::vector<double> brisk_; ///< For each state, a step that one in a hundred exceeds.
};

} // namespace dl::importing
