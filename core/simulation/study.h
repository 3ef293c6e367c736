// Everything that a run starts from, in the order in which it follows from the settings:
//
//   tables → training data → plant → design and first controller → shaper → stability analysis
//
// A study never changes, so threads share it freely.
#pragma once

#include "core/control/training.h"
#include "core/data/import.h"
#include "core/simulation/event.h"
#include "core/simulation/plant.h"
#include "core/stability/analysis.h"

namespace dl {

struct Study {
    Settings settings;
    std::shared_ptr<const std::vector<Table>> tables; ///< null for generated data, and in a reopened session
    std::shared_ptr<const TrainingData> data;
    std::shared_ptr<const Plant> plant;
    Trained trained;
    std::shared_ptr<const Shaper> shaper;
    std::vector<double> automaticLevels;
    double plantMisfit = 0; ///< see RunFacts; 0 for generated data
    std::vector<Event> events;
    std::shared_ptr<const Analysis> analysis;
    PidGains pidGains;

    const Design& design() const { return *trained.design; }
    std::size_t tracked() const { return shaper->tracked(); }
};

/// Takes from `earlier` each part that it has and that the settings leave unchanged. Every slow stage first
/// asks `progress`, so with a cancelled one this either returns at once or throws Cancelled. Throws
/// InputError.
std::shared_ptr<const Study> buildStudy(const Settings& settings, const PlantFactory& makePlant,
                                        Progress& progress, const Study& earlier = {});

/// Only the first stages: `tables`, `data` and `plant`.
Study gatherData(const Settings& settings, const PlantFactory& makePlant, Progress& progress,
                 const Study& earlier = {});

std::vector<Table> readTables(const Settings& settings, Progress& progress);

} // namespace dl
