// Finds how finely, and around which dead time, a record is to be searched for a model.
#pragma once

#include "core/identification/first_guess.h"

namespace dl {

std::size_t heldOutFrom(const TrainingData& data);
/// What lasts longer than this cannot be told from a drift.
double memoryRows(const TrainingData& data);
/// In rows. A longer one must be given.
std::size_t longestDeadTimeSought(const TrainingData& data);
FreeRunOptions firstRunOptions(const TrainingData& data, const Record& record);

struct SearchStart {
    Record record;
    std::vector<FittedModel> guesses;
};

/// Starts with as much thinning as the whole record needs to be affordable, and thins less until a step
/// resolves the dynamics that show. Throws InputError.
SearchStart searchStart(const TrainingData& data, const Scaling& scaling, std::size_t tracked,
                        const ModelChoice& choice, Progress& progress);

} // namespace dl
