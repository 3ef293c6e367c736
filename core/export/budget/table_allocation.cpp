#include "core/export/budget/table_allocation.h"

#include "core/base/error.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dl {
namespace {

TableSizes leastSizes(const LoopShape& shape, const TableSizes& whole) {
    // A rolling pass gains on its buffer by one input less than it takes. LocalShaper keeps 50 fits.
    return {.predictedInputs = std::min<std::size_t>(whole.predictedInputs, 6),
            .localLaws = std::min<std::size_t>(whole.localLaws, 50),

            .nominalKernels = 0,
            .samples = std::min(whole.samples, 2 * shape.states + 4),
            .capacity = std::min<std::size_t>(whole.capacity, shape.residual ? 2 : 4 + 2 * shape.states),
            .window = std::min<std::size_t>(whole.window, 1),
            .modelKernels = std::min<std::size_t>(whole.modelKernels, 4)};
}

} // namespace

bool smallestFormFits(const LoopShape& shape, const TableSizes& whole, const Budget& budget) {
    const Footprint least = footprintOf(shape, leastSizes(shape, whole), *budget.board->processor);
    return least.ram <= budget.room.ram && least.flash <= budget.room.flash;
}

TableAllocation::TableAllocation(const LoopShape& shape, const TableSizes& whole, const Budget& budget)
    : shape_(shape), whole_(whole), budget_(budget), least_(leastSizes(shape, whole)), sizes_(least_) {
    if (!smallestFormFits(shape, whole, budget)) {
        refuse();
    }
    shareOut(0.2, 0.8);
}

TableAllocation TableAllocation::favouringDictionary() const {
    TableAllocation other = *this;
    other.shareOut(0, 0.97);
    return other;
}

void TableAllocation::shareOut(double toNominal, double toLearning) {
    constexpr std::size_t kFirstWindow = 3;
    sizes_ = least_;
    const auto grow = [&](Table table, std::size_t most, const Footprint& room) {
        sizes_ = grown(sizes_, table, std::min(whole_.*table, most), room);
    };
    // The model's law comes first. Of the dictionary, a run soon needs what has been learned and some more.
    const std::size_t soonNeeded =
        shape_.residual ? whole_.capacity : std::max<std::size_t>(48, shape_.learnedCentres * 5 / 4);
    grow(&TableSizes::predictedInputs, SIZE_MAX, withShareOfRest(0.5));
    grow(&TableSizes::modelKernels, SIZE_MAX, withShareOfRest(shape_.residual ? 0.6 : 0.3));
    grow(&TableSizes::nominalKernels, SIZE_MAX, withShareOfRest(toNominal));
    const Footprint forLearning = withShareOfRest(toLearning);
    grow(&TableSizes::window, kFirstWindow, withShareOfRest(0.2));
    grow(&TableSizes::capacity, soonNeeded, forLearning);
    grow(&TableSizes::window, SIZE_MAX, forLearning);
    grow(&TableSizes::localLaws, SIZE_MAX, withShareOfRest(whole_.samples > 0 ? 0.4 : 1));
    for (const Table table :
         {&TableSizes::samples, &TableSizes::localLaws, &TableSizes::modelKernels, &TableSizes::capacity}) {
        grow(table, SIZE_MAX, budget_.room);
    }
}

Footprint TableAllocation::footprintWith(const TableSizes& sizes) const {
    return footprintOf(shape_, sizes, *budget_.board->processor);
}

Footprint TableAllocation::withShareOfRest(double share) const {
    Footprint room = footprintWith(sizes_);
    for (const auto part : {&Footprint::ram, &Footprint::flash, &Footprint::work}) {
        room.*part += share * (budget_.room.*part - room.*part);
    }
    return room;
}

TableSizes TableAllocation::grown(TableSizes sizes, Table table, std::size_t most,
                                  const Footprint& room) const {
    while (sizes.*table < most) {
        TableSizes larger = sizes;
        larger.*table = std::midpoint(most, sizes.*table);
        if (footprintWith(larger).fitsIn(room)) {
            sizes = larger;
        } else {
            most = larger.*table - 1;
        }
    }
    return sizes;
}

std::optional<TableSizes> TableAllocation::withWindow(std::size_t window) const {
    TableSizes sizes = sizes_;
    sizes.window = window;
    sizes.capacity = least_.capacity;
    return footprintWith(sizes).fitsIn(budget_.room)
               ? std::optional(grown(sizes, &TableSizes::capacity, whole_.capacity, budget_.room))
               : std::nullopt;
}

void TableAllocation::refuse() const {
    const Footprint least = footprintWith(least_);
    std::string message = "This controller does not fit " + groupedDigits(budget_.room.ram) +
                          " bytes of RAM and " + groupedDigits(budget_.room.flash) + " of flash on the " +
                          std::string(budget_.board->title) + ". Its smallest form needs " +
                          groupedDigits(least.ram) + " bytes of RAM and " + groupedDigits(least.flash) +
                          " of flash.";
    if (const std::size_t buffer = sizeof(float) * (shape_.delay + shape_.pathDelays);
        2.0 * buffer > least.ram) {
        message += " The dead time takes " + groupedDigits(buffer) +
                   " bytes of that RAM, and would take less with a longer period.";
    }
    const auto roomy = std::ranges::find_if(boards(), [&](const Board& board) {
        return footprintOf(shape_, least_, *board.processor).fitsIn(board.room);
    });
    if (roomy != boards().end() && &*roomy != budget_.board) {
        message += " It fits the usual room of the board " + std::string(roomy->name) + ".";
    }
    LoopShape simpler = shape_;
    for (const auto& [basis, name] :
         {std::pair{LawBasis::Shaper, "local-linear"}, {LawBasis::Reading, "pid"}}) {
        simpler.basis = basis;
        simpler.observer = shape_.observer && (basis != LawBasis::Reading || shape_.actuator);
        if (const Footprint less = footprintOf(simpler, least_, *budget_.board->processor);
            less.ram <= budget_.room.ram && less.flash <= budget_.room.flash) {
            throw InputError(message + " The baseline controller=" + name + " fits as it is.");
        }
    }
    throw InputError(message);
}

} // namespace dl
