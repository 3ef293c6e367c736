// Many whole runs on all cores, of which only the outcomes are kept.
#pragma once

#include "core/base/parallel.h"
#include "core/verdict/outcome.h"

namespace dl {

/// What trials start from.
struct TrialSetup {
    Settings settings; ///< those to vary
    StageCache cache;
    PlantFactory makePlant;
    std::size_t workers = availableCores();
    std::shared_ptr<const Study> base; ///< the one in force; a sweep needs none
};

inline TrialSetup trialSetupOn(const std::shared_ptr<const Study>& study, const Settings& settings,
                               PlantFactory makePlant) {
    return {.settings = settings, .cache = study->cache, .makePlant = std::move(makePlant), .base = study};
}

std::vector<Outcome> runTrials(const TrialSetup& setup, std::span<const Settings> trials, Progress& progress);

/// Requires at least one value.
double median(std::vector<double> values);

} // namespace dl
