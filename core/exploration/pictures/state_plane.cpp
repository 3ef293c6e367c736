#include "core/exploration/pictures/state_plane.h"

#include "core/stability/proven_region.h"

namespace dl {
namespace {

void projectLayers(StatePlane& plane, const ProvenRegion& region) {
    const CellGrid& grid = region.grid();
    plane.columns = grid.cellsPerAxis;
    plane.closedLayers = region.layers().size();
    plane.layers.assign(plane.columns * (plane.upward ? plane.columns : 1), SIZE_MAX);
    for (std::size_t cell = 0; cell < grid.cells(); ++cell) {
        if (region.layerOf(cell) <= plane.closedLayers) {
            const Box places = grid.placesOf(cell);
            const auto row = static_cast<std::size_t>(plane.upward ? places[*plane.upward].lower : 0);
            std::size_t& layer =
                plane.layers[row * plane.columns + static_cast<std::size_t>(places[plane.across].lower)];
            layer = std::min(layer, region.layerOf(cell));
        }
    }
}

} // namespace

Points StatePlane::pathOf(const Trace& trace, std::size_t steps) const {
    Points path;
    for (std::size_t step = trace.end() - std::min(steps, trace.end() - trace.begin()); step < trace.end();
         ++step) {
        path.add(trace.value({Series::State, across}, step),
                 upward ? trace.value({Series::State, *upward}, step) : trace.value({Series::Input}, step));
    }
    return path;
}

StatePlane statePlaneOf(const DesignStage& design, const Analysis& analysis) {
    constexpr std::size_t kMostRows = 1500;
    const ProvenRegion& region = *analysis.region;
    const TrainingData& data = *design.data;
    const CellGrid& grid = region.grid();
    StatePlane plane{design.tracked};
    if (grid.axes > 1) {
        plane.upward = design.tracked == 0 ? 1 : 0;
    }
    const Signal& across = data.states[plane.across];
    const Signal& upward = plane.upward ? data.states[*plane.upward] : data.input;
    plane.acrossSignal = {across.name, across.unit};
    plane.upwardSignal = {upward.name, upward.unit};
    plane.acrossRange = grid.ranges[plane.across];
    plane.upwardRange = plane.upward ? grid.ranges[*plane.upward] : design.inputLimits;
    projectLayers(plane, region);
    for (std::size_t row = 0; row < data.rows(); row += 1 + data.rows() / kMostRows) {
        plane.data.add(across.values[row], upward.values[row]);
    }
    const Scaling& scaling = design.calibration().scaling;
    const auto addTo = [&](Points& points, const State& state) {
        const State scaled = scaling.scaled(state);
        points.add(state[plane.across],
                   plane.upward ? state[*plane.upward]
                                : scaling.input.physical(design.shaper->shape(scaled, {scaled[0]}).input));
    };
    for (const State& state : region.steadyStates()) {
        addTo(plane.steadyStates, state);
    }
    for (const std::size_t cell : region.leaks()) {
        addTo(plane.leaks, grid.centreOf(cell));
    }
    return plane;
}

} // namespace dl
