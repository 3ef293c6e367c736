// Bounds on the plant's next readings, as the paper's envelope bounds its inverse:
//
//   g̲(x, u) ≤ x⁺ ≤ ḡ(x, u)
//
// They are the one-step model, widened by what it misses in the record nearby, and by more with the distance
// from the record. Both are tables that are interpolated linearly along each axis. Over any box between
// neighbouring nodes they are therefore least and greatest at a corner, which makes a proof on them exact.
#pragma once

#include "core/numeric/cell_grid.h"
#include "core/numeric/scaling.h"

namespace dl {

class OneStepModel;
struct OneStepFit;

/// In physical units.
struct StepEnvelopeSource {
    const OneStepModel& model;
    const Scaling& modelUnits;
    std::span<const Sample> samples;
    Box states; ///< of the record
    Interval inputLimits;
};

class StepEnvelope {
public:
    /// The model has at most kMostGridAxes states.
    explicit StepEnvelope(const StepEnvelopeSource& source);

    /// Reaches a little beyond the record.
    const CellGrid& grid() const { return grid_; }
    Interval inputLimits() const { return inputLimits_; }
    /// Half its least width, in cells.
    const State& noise() const { return noise_; }

    /// An input as its place among the nodes, of which the first is 0.
    double placeOfInput(double input) const;
    /// The places that can follow those of one cell, or of a part of one. They lie far outside the grid where
    /// the record says nothing.
    Box placesAfter(const Box& places, double inputPlace) const;
    /// Whether a step of the plant keeps the bounds. Outside the grid there are none.
    bool admits(const Sample& step) const;

private:
    /// Each lower bound, and then each negated upper one, so that all are widened by taking a minimum.
    using Bounds = std::array<float, 2 * kMostGridAxes>;

    void tabulateModel(const StepEnvelopeSource& source);
    void widenByMisses(std::span<const Sample> samples);

    CellGrid grid_;
    Interval inputLimits_;
    std::size_t cellsPerSpan_; ///< between two nodes
    std::size_t nodesPerAxis_;
    std::size_t inputNodes_;
    State noise_;
    std::vector<Bounds> table_; ///< along the input first, and then as the cells
};

struct HeldOutStep {
    std::size_t cell; ///< that it starts from
    bool missed;
};

struct StepBounds {
    StepEnvelope envelope;
    /// The record's last quarter, against the model and the envelope that were made without it.
    std::vector<HeldOutStep> heldOut;
};

/// The model's states must be the record's.
StepBounds stepBoundsOf(const OneStepFit& fit, const TrainingData& record, Interval inputLimits);

} // namespace dl
