// What the exported C will take, without a compiler at hand. It counts the floats and the operations of the
// templates in core/export/c, and errs on the large side. firmware_test holds it against compiled code.
#pragma once

#include "core/control/laws/law_kinds.h"
#include "core/export/board.h"

namespace dl {

/// What no budget changes.
struct LoopShape {
    LawBasis basis = LawBasis::Kernels;
    std::size_t sensors = 1;
    std::size_t states = 1;
    std::size_t delay = 0;
    std::size_t previewTaps = 0;
    std::size_t targetPoints = 0;
    bool sineTarget = false;
    bool euclidean = false;
    bool observer = false;
    bool oneStep = false;         ///< whether the shaper and any observer run on a one-step model
    std::size_t modelKernels = 0; ///< of that model, before it is cut
    std::size_t inputGroups = 0;  ///< of that model's centres
    std::size_t triedInputs = 0;  ///< by its shaper, in a step
    bool shapedKernels = false;   ///< whether the inverse has a KernelShape
    bool closedFormPredictor = false;
    bool nonlinearTerms = false;
    std::size_t curves = 0;     ///< of G and H, those that are not straight
    std::size_t paths = 0;      ///< of measured disturbances
    std::size_t forcePaths = 0; ///< those that add to the force
    std::size_t pathDelays = 0; ///< the sum of their dead times
    bool wraps = false;         ///< whether a reading is an angle or a counter
    bool watchesResponse = false;
    bool actuator = false; ///< whether there is a rate limit or a relay
    bool leastPulse = false;
    bool governor = false;
    bool hysteresis = false;
    bool residual = false;
    bool stripOnModel = false;
    bool learns = false;
    bool monitored = false;         ///< whether a LearningMonitor judges that
    std::size_t learnedCentres = 0; ///< those of a weight other than 0

    std::size_t kernelAxes() const { return residual ? std::min<std::size_t>(states, 2) : 2 * states; }
    /// How many of so many centres are given at the export. The others are added on the board.
    std::size_t givenCentres(std::size_t capacity) const;
};

/// What is cut to fit.
struct TableSizes {
    std::size_t predictedInputs = 0;
    std::size_t localLaws = 0;

    std::size_t nominalKernels = 0;
    std::size_t samples = 0;
    std::size_t capacity = 0; ///< of the dictionary
    std::size_t window = 0;
    std::size_t modelKernels = 0; ///< the room for them, which decides the steady states too

    bool operator==(const TableSizes&) const = default;
};

Footprint footprintOf(const LoopShape& shape, const TableSizes& sizes, const Processor& processor);

/// The part of that which `watchesResponse` adds.
Footprint responseMonitorOn(const Processor& processor);

} // namespace dl
