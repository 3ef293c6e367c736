// Experiments that end by themselves, for a rig and for a simulated plant alike: given levels in turn, one
// step, or a relay after one step.
#pragma once

#include "core/settings/settings.h"

#include <memory>

namespace dl {

class ShortExperiment {
public:
    virtual ~ShortExperiment() = default;

    /// The input for this reading of the tracked signal.
    virtual double next(double reading) = 0;
    virtual bool isOver() const = 0;
    /// Where that is known ahead.
    virtual std::optional<std::size_t> length() const { return std::nullopt; }
};

struct ExperimentBounds {
    Interval inputs;
    double restingInput = 0;
    /// The readings that it keeps well clear of.
    Interval trip{-INFINITY, INFINITY};
};

/// By data.experiment, data.levels, data.hold and data.samples. Null where those ask for a random experiment.
/// Throws InputError.
std::unique_ptr<ShortExperiment> shortExperimentOf(const Settings& settings, const ExperimentBounds& bounds);

} // namespace dl
