// Paths for the measured disturbances that a fit can start from.
#pragma once

#include "core/model/fitting/free_run.h"

namespace dl {

/// The model with the best of a grid of lags and dead times for each disturbance, given all else in it.
Model withGuessedPaths(Model model, const Record& record, const FreeRunOptions& run);

/// For one disturbance alone. Requires that the model has all its paths. Without `entry`, both are tried.
Model withGuessedPath(Model model, std::size_t disturbance, const Record& record, const FreeRunOptions& run,
                      std::optional<PathEntry> entry);

} // namespace dl
