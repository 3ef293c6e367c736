// A transfer function as a plant with one sensor, and with a period, noise, experiment and targets that suit
// it.
#pragma once

#include "core/model/small_signal.h"
#include "core/plant/plant.h"

namespace dl {

struct TransferPlantOptions {
    Interval inputRange{-1, 1};
    std::optional<double> period; ///< nothing: chosen from the poles and the dead time
    bool needsExperiment = true;  ///< false where the data come from a file
};

/// Requires a proper function that is not zero. Throws InputError for one that cannot be a plant here.
Plant transferPlant(const TransferFunction& transfer, const TransferPlantOptions& options);

} // namespace dl
