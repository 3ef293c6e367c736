// Finds the structure of a model. From the best linear ones it moves to whichever neighbour lowers the error
// by more than chance would, given the constants that it adds (the Bayesian information criterion).
#pragma once

#include "core/model/fitting/first_guess.h"
#include "core/model/fitting/neighbours.h"

namespace dl {

struct SearchResult {
    std::vector<FittedModel> models; ///< one of each structure that was tried, the best first
    FreeRunOptions run;              ///< under which they were fitted
};

/// Requires at least one guess. `standstill` is that of Model.
SearchResult searchStructures(const Record& record, std::vector<FittedModel> guesses,
                              const ModelChoice& choice, Nonlinearities sought, FreeRunOptions run,
                              Progress& progress);

/// The rows over which a model's response builds up, its dead time included.
double responseRows(const Model& model, double longest);

} // namespace dl
