// A set of cells that the state cannot leave. This is DirectLoop's extension, and not the paper's theorem.
//
// It starts with the cells of x₀ and of the steady states. Each cell is then mapped by the StepEnvelope under
// every input that the InvarianceFilter admits there, and all cells that this touches are added. If that ends
// without leaving the data, then by induction no run leaves the set.
//
// A larger allowance σ + γ_Δ‖x‖ only adds cells. So one search grows the set through rising allowances until
// it leaks, and any σ and γ_Δ are then looked up.
#pragma once

#include "core/base/progress.h"
#include "core/control/monitors/invariance_filter.h"
#include "core/model/step_envelope.h"

namespace dl {

struct RegionRequest {
    FilterDesign filter;
    std::span<const HeldOutStep> heldOut;
    State start; ///< physical
};

class ProvenRegion {
public:
    /// The set that is closed under one allowance.
    struct Layer {
        double allowance = 0; ///< infinite if it stands every input
        double stateNorm = 0; ///< the largest ‖x‖ at the centre of a cell
        Box bounds{};         ///< physical
        /// The held-out steps that start in it, or all if those are too few to tell.
        std::size_t heldOut = 0;
        std::size_t misses = 0;
    };

    /// Throws Cancelled.
    ProvenRegion(const RegionRequest& request, const Progress& progress);

    const CellGrid& grid() const { return grid_; }
    /// Each holds those before it.
    std::span<const Layer> layers() const { return layers_; }
    /// The first from `least` on that covers this strip. Nothing if the region leaks.
    std::optional<std::size_t> layerFor(StripTuning strip, std::size_t least = 0) const;
    /// The first that holds a physical state, if any does.
    std::optional<std::size_t> layerHolding(const State& state) const;
    /// At evenly spaced targets; physical.
    std::span<const State> steadyStates() const { return steadyStates_; }
    /// The first layer that holds a cell. It is layers().size() for a cell that was reached while the region
    /// leaked, and more for one that never was.
    std::size_t layerOf(std::size_t cell) const { return cellLayers_[cell]; }
    /// The cells from which the state can leave the data, under the allowance after the last layer's.
    std::span<const std::size_t> leaks() const { return leaks_; }

private:
    class Search;

    CellGrid grid_;
    std::vector<State> steadyStates_;
    std::vector<Layer> layers_;
    std::vector<std::uint8_t> cellLayers_;
    std::vector<std::size_t> leaks_;
};

} // namespace dl
