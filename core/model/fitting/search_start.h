// Finds how finely, and around which dead time, a record is to be searched for a model.
#pragma once

#include "core/model/diagnostics/excitation.h"
#include "core/model/fitting/first_guess.h"

namespace dl {

/// In rows. A longer one must be given.
std::size_t longestDeadTimeSought(const TrainingData& data, Judging judging);
FreeRunOptions firstRunOptions(const TrainingData& data, Judging judging, const Record& record);

struct SearchStart {
    Record record;
    std::vector<FittedModel> guesses;
};

/// Starts with as much thinning as the whole record needs to be affordable, and thins less until a step
/// resolves the dynamics that show. Throws InputError.
SearchStart searchStart(const TrainingData& data, Judging judging, const Scaling& scaling,
                        std::size_t tracked, const ModelChoice& choice, Criterion criterion,
                        Progress& progress);

} // namespace dl
