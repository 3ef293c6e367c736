// How a measured disturbance d reaches the tracked signal, in scaled units:
//
//   effect = gain · e^(−delay·s) / ((1 + T₁ s)(1 + T₂ s)) · d
//
// The effect adds either to the model's output, or to its force w. Only the second can drive a plant that
// integrates, and only the first can be quicker than the plant.
#pragma once

#include "core/base/archive.h"

namespace dl {

enum class PathEntry { Output, Input };

struct DisturbancePath {
    PathEntry entry = PathEntry::Output;
    double gain = 0;
    std::array<double, 2> logLags{}; ///< of T₁ and T₂ in rows, which keeps those positive in a search
    double delay = 0;                ///< in rows

    /// In rows, the longer first.
    std::array<double, 2> lags() const;

    bool operator==(const DisturbancePath&) const = default;
    void serialize(Archive& archive);
};

/// The outputs of the first lag and of both, before the gain.
using LagState = std::array<double, 2>;

/// A path from step to step. It is exact while d is held over a step.
struct SampledPath {
    SampledPath(const DisturbancePath& path, double rowsPerStep);

    /// The fraction of a step of dead time blends each value with the one before it.
    LagState next(const LagState& lags, double value, double previous) const {
        const double blended = value + fraction * (previous - value);
        const double first = lags[0] - blended;
        return {blended + kept[0] * first, blended + kept[1] * (lags[1] - blended) + coupling * first};
    }

    /// Adds to each entry the effect during that step, from rest at the first value. An output shows it one
    /// step later.
    void addResponse(std::span<const double> values, std::span<double> effects) const;

    PathEntry entry;
    double gain;
    std::array<double, 2> kept{}; ///< the share of each lag's distance from d that outlasts a step
    double coupling = 0;          ///< from the first lag to the second
    std::size_t delay = 0;        ///< in whole steps
    double fraction = 0;
};

} // namespace dl
