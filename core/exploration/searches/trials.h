// Many whole runs on all cores, of which only the outcomes are kept.
#pragma once

#include "core/base/parallel.h"
#include "core/verdict/outcome.h"

namespace dl {

/// What trials start from.
struct Bench {
    Settings settings; ///< those to vary
    Study base;        ///< its parts are reused where they still apply
    PlantFactory makePlant;
    std::size_t workers = availableCores();
};

std::vector<Outcome> runTrials(const Bench& bench, std::span<const Settings> trials, Progress& progress);

/// Requires at least one value.
double median(std::vector<double> values);

} // namespace dl
