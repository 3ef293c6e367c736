// How a budget is shared out among the tables.
#pragma once

#include "core/export/budget/footprint.h"

namespace dl {

/// Into the RAM and the flash.
bool smallestFormFits(const LoopShape& shape, const TableSizes& whole, const Budget& budget);

class TableAllocation {
public:
    /// `whole` are the sizes that would cut nothing. Throws InputError, which says what would do, where the
    /// least sizes exceed the RAM or the flash. Where they exceed only the work, they are taken all the same.
    TableAllocation(const LoopShape& shape, const TableSizes& whole, const Budget& budget);

    const TableSizes& sizes() const { return sizes_; }
    /// With nearly all that the envelope and the shaper can spare given to the dictionary.
    TableAllocation favouringDictionary() const;
    /// The same with another window, and with the dictionary that then fits. Nothing where none does.
    std::optional<TableSizes> withWindow(std::size_t window) const;

private:
    using Table = std::size_t TableSizes::*;

    /// The shares are of what is left when the turn comes to each.
    void shareOut(double toNominal, double toLearning);
    Footprint footprintWith(const TableSizes& sizes) const;
    /// What is taken now, and that share of what is left.
    Footprint withShareOfRest(double share) const;
    TableSizes grown(TableSizes sizes, Table table, std::size_t most, const Footprint& room) const;
    [[noreturn]] void refuse() const;

    LoopShape shape_;
    TableSizes whole_;
    Budget budget_;
    TableSizes least_;
    TableSizes sizes_;
};

} // namespace dl
