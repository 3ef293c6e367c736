// What identification found about measured disturbances and an opposing actuator, in physical units.
#pragma once

#include "core/model/identification.h"

namespace dl {

struct OneStepFit;

struct PhysicalPath {
    PathEntry entry;
    /// In units of the tracked signal, or for a path into the input in units of that, per unit of the
    /// disturbance.
    double gain;
    std::array<double, 2> lags; ///< these in seconds, or in rows without a clock
    double deadTime;
};

PhysicalPath physicalPathOf(const Identification& found, const TrainingData& data, std::size_t disturbance);
PhysicalPath physicalPathOf(const OneStepFit& fit, const TrainingData& data, std::size_t disturbance);

/// The opposing actuator's effect for each unit, as a share of the main one's.
double opposingStrengthOf(const Identification& found);

/// A sentence for each of these paths, which are in those units.
std::vector<std::string> describePaths(std::span<const DisturbancePath> paths, const Scaling& scaling,
                                       std::size_t tracked, const TrainingData& data);

/// A sentence for the opposing actuator, and one for each path.
std::vector<std::string> describeSecondSignals(const Identification& found, const TrainingData& data);

} // namespace dl
