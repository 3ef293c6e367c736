// The controller that an export holds, made of the program's own parts. So its margins, its band and its
// trials are computed as those of any other, and the C is compared with it step by step.
#pragma once

#include "core/export/budget/dictionary_search.h"
#include "core/export/budget/footprint.h"
#include "core/run/simulation.h"

namespace dl {

struct CutController {
    /// Its law holds what the run has learned, and its settings give σ, γ_Δ and the learning outright.
    std::shared_ptr<const Study> study;
    LoopShape shape;
    TableSizes sizes;
    TrialErrors errors;
    TrialErrors wholeErrors;      ///< of the controller before it was cut
    bool learningLeftOut = false; ///< for lack of room
};

/// Else the shaper gives only steady states, and needs few of its tables.
bool steersByShaper(const Study& study);

/// Whether the export is to notice a reading that does not answer the input.
enum class ResponseWatch { Required, WhereRoomIsAmple };

/// Throws InputError where nothing fits, and Cancelled.
CutController cutToFit(const Simulation& simulation, const Budget& budget, ResponseWatch watch,
                       const Progress& progress);

} // namespace dl
