// Many whole runs on all cores, of which only the outcomes are kept.
#pragma once

#include "core/base/parallel.h"
#include "core/verdict/outcome.h"

namespace dl {

/// What trials start from.
struct TrialSetup {
    Settings settings; ///< those to vary
    Study base;        ///< its parts are reused where they still apply
    PlantFactory makePlant;
    std::size_t workers = availableCores();
};

std::vector<Outcome> runTrials(const TrialSetup& setup, std::span<const Settings> trials, Progress& progress);

/// Requires at least one value.
double median(std::vector<double> values);

} // namespace dl
