#include "core/numeric/cell_grid.h"

namespace dl {

std::size_t CellGrid::cells() const {
    std::size_t count = 1;
    for (std::size_t axis = 0; axis < axes; ++axis) {
        count *= cellsPerAxis;
    }
    return count;
}

State CellGrid::placeOf(const State& state) const {
    State place;
    for (std::size_t axis = 0; axis < axes; ++axis) {
        place.push_back((state[axis] - ranges[axis].lower) / ranges[axis].width() *
                        static_cast<double>(cellsPerAxis));
    }
    return place;
}

State CellGrid::stateAt(const State& place) const {
    State state;
    for (std::size_t axis = 0; axis < axes; ++axis) {
        state.push_back(ranges[axis].at(place[axis] / static_cast<double>(cellsPerAxis)));
    }
    return state;
}

std::optional<std::size_t> CellGrid::cellOf(const State& state) const {
    std::size_t cell = 0;
    std::size_t stride = 1;
    for (const double place : placeOf(state)) {
        if (const bool inside = place >= 0 && place < static_cast<double>(cellsPerAxis); !inside) {
            return std::nullopt;
        }
        cell += stride * static_cast<std::size_t>(place);
        stride *= cellsPerAxis;
    }
    return cell;
}

Box CellGrid::placesOf(std::size_t cell) const {
    Box places{};
    for (std::size_t axis = 0; axis < axes; ++axis, cell /= cellsPerAxis) {
        const auto lower = static_cast<double>(cell % cellsPerAxis);
        places[axis] = {lower, lower + 1};
    }
    return places;
}

State CellGrid::centreOf(std::size_t cell) const {
    const Box places = placesOf(cell);
    State centre(axes);
    std::ranges::transform(std::span(places).first(axes), centre.begin(), &Interval::middle);
    return stateAt(centre);
}

Box CellGrid::statesIn(const Box& places) const {
    const auto count = static_cast<double>(cellsPerAxis);
    Box states{};
    for (std::size_t axis = 0; axis < axes; ++axis) {
        states[axis] = {ranges[axis].at(places[axis].lower / count),
                        ranges[axis].at(places[axis].upper / count)};
    }
    return states;
}

Box boxAt(const State& point) {
    Box box{};
    std::ranges::transform(point, box.begin(), [](double value) { return Interval{value, value}; });
    return box;
}

Box enclosing(const Box& first, const Box& second) {
    Box both;
    std::ranges::transform(first, second, both.begin(),
                           [](Interval one, Interval other) { return hull(one, other); });
    return both;
}

} // namespace dl
