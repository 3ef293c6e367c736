#pragma once

#include "core/base/progress.h"
#include "core/older/behaviour.h"
#include "core/plant/plant.h"
#include "core/settings/settings.h"

namespace dl {

struct OneStepFit;

/// A data file, as a plant is fitted to it.
struct Measured {
    std::shared_ptr<const TrainingData> data;
    std::shared_ptr<const Identification> identification; ///< null where a one-step model is to serve
    std::shared_ptr<const OneStepFit> oneStep; ///< null where that of earlier releases is to be fitted
    RecordNoise noise = RecordNoise::Carried;  ///< for the latter

    bool operator==(const Measured&) const = default;
};

/// Makes the plant that the settings name. `measured` is null unless the data come from a file.
using PlantFactory =
    std::function<Plant(const Settings& settings, const Measured* measured, const Progress&)>;

} // namespace dl
