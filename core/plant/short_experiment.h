// Experiments that end by themselves, for a rig and for a simulated plant alike: given levels in turn, one
// step, or a relay after one step.
#pragma once

#include "core/settings/settings.h"

#include <memory>
#include <optional>
#include <span>

namespace dl {

/// Nothing can be said of fewer readings.
inline constexpr std::size_t kShortestResponse = 12;

/// Whether the response has moved by far more than its noise and the sensor's quantum.
bool standsOutOfNoise(std::span<const double> response);

/// The steps in which a step response made 63% of its way, or nothing while it is lost in noise or still
/// moving.
std::optional<std::size_t> riseOfSettledStep(std::span<const double> response);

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
