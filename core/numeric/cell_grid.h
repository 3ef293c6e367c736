// A box of states, cut into equal cells. A place in it is counted in cells from the lowest corner.
#pragma once

#include "core/base/state.h"

#include <optional>

namespace dl {

inline constexpr std::size_t kMostGridAxes = 3;

/// Axes beyond the grid's own are unused.
using Box = std::array<Interval, kMostGridAxes>;

struct CellGrid {
    Box ranges{};
    std::size_t axes = 0;
    std::size_t cellsPerAxis = 0;

    std::size_t cells() const;
    State placeOf(const State& state) const;
    State stateAt(const State& place) const;
    /// Nothing outside the grid. Cells are numbered along the first axis first.
    std::optional<std::size_t> cellOf(const State& state) const;
    /// The places that a cell covers.
    Box placesOf(std::size_t cell) const;
    State centreOf(std::size_t cell) const;
    Box statesIn(const Box& places) const;
};

/// The box of one point.
Box boxAt(const State& point);
Box enclosing(const Box& first, const Box& second);

} // namespace dl
